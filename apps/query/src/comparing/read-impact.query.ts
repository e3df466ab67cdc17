import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  type Answer,
  checkStorable,
  compareCodePoints,
  dependenciesOf,
  type Dependency,
  dependencyKey,
  type Impact,
  type ImpactRequest,
  locate,
  type Need,
  needToRead,
  objectKindOf,
  type ReadOptions,
  type RelatedObject,
  type Rights,
  toAnswer,
} from '#domain';
import { jobsUsing, objectsUsing, type UsingObject } from '#lineage';
import { type Caller, GuardedQuery } from '#server';
import { sqlAnalyser } from '#sql';
import { sayingWhen } from '../answers/answers.js';
import { checkColumnExists, columnAt } from '../lineage/column-path.js';
import { Graphs, knowsContents, type Point } from '../lineage/graphs.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import { locateSubject } from '../history/read-history.query.js';
import { Timeline } from '../projection/timeline.js';
import { usersOf } from './users.js';

export class ReadImpact extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly catalog: string,
    readonly request: ImpactRequest,
    readonly options: ReadOptions,
  ) {
    super();
  }

  needs(): Need[] {
    return [needToRead(this.catalog, this.request.subject.path.database)];
  }
}

@QueryHandler(ReadImpact)
export class ReadImpactHandler implements IQueryHandler<ReadImpact> {
  constructor(
    private readonly timeline: Timeline,
    private readonly graphs: Graphs,
  ) {}

  async execute({ caller, catalog, request, options }: ReadImpact): Promise<Answer> {
    checkStorable(request);
    const { rights } = caller;
    const { subject, direction } = request;
    const root = locate({ kind: subject.kind, name: [subject.path.name] }, { catalog, ...subject.path });
    const own = await this.timeline.reader(catalog, options);
    const point = await this.graphs.pointOf(options, own);
    const { items: related, ...gaps } =
      direction === 'dependents'
        ? await this.dependents(root, request, point, caller)
        : { items: await dependencies(root, point.readers, rights) };

    // What still uses a name that was dropped is worth an answer. So is a catalog whose contents are elsewhere.
    const isUnused = related.length === 0 && !('hidden' in gaps);
    if (isUnused && (await knowsContents(own, request.isHosted)) && !(await own.object(root.kind, root))) {
      throw sayingWhen(locateSubject(catalog, subject)[1], options);
    }
    const items = related
      .filter((item) => item.kind === 'job' || rights.sees(item))
      .map((item) => ({ ...item, dependsOn: item.dependsOn.filter((used) => rights.sees(used)) }));
    return toAnswer({ items: items.sort(nearestFirst), ...gaps } satisfies Impact);
  }

  private async dependents(root: Dependency, request: ImpactRequest, point: Point, caller: Caller): Promise<Impact> {
    const { column, withoutJobs } = request;
    if (withoutJobs && column === undefined)
      return { items: (await this.usersByName(root, point)).map(({ item }) => item) };

    const { graph, findings } = await this.graphs.open(point, caller);
    const definition = column === undefined ? undefined : await graph.definitionOf(root);
    const asked = column === undefined ? undefined : columnAt(root, definition, column);
    const subject = { at: root, columns: asked && [asked.column], field: asked?.field, depth: 0 };
    const objects = await (asked ? objectsUsing(graph, subject, findings) : this.usersByName(root, point));
    for (const { item } of objects) if (!caller.rights.sees(item)) findings.hideObject(item);
    const items = [...objects.map(({ item }) => item), ...(await jobsUsing(graph, [subject, ...objects], findings))];
    if (asked && items.length === 0) checkColumnExists(asked, definition);
    return { items, ...findings.gaps };
  }

  private async usersByName(root: Dependency, { readers }: Point): Promise<UsingObject[]> {
    const users = await usersOf([root], readers, this.timeline.sqlOf(readers));
    return users.map(({ at, table: { id, definition }, depth, dependsOn }) => {
      return { at, depth, item: { ...at, kind: objectKindOf(definition.kind), id, depth, dependsOn } };
    });
  }
}

async function dependencies(
  root: Dependency,
  readers: readonly IndexedReader[],
  rights: Rights,
): Promise<RelatedObject[]> {
  const related: RelatedObject[] = [];
  const queue = new Map([[dependencyKey(root), { at: root, depth: 0 }]]);
  for (const { at, depth } of queue.values()) {
    const reader = rights.sees(at) ? readers.find(({ name }) => name === at.catalog) : undefined;
    const table = at.kind === 'table' ? await reader?.object('table', at) : undefined;
    const found = at.kind === 'table' ? table : await reader?.object(at.kind, at);
    const dependsOn = table ? dependenciesOf(table.definition, at, sqlAnalyser) : [];
    const kind = table ? objectKindOf(table.definition.kind) : at.kind;
    if (depth > 0) related.push({ ...at, kind, id: found?.id, depth, dependsOn });
    for (const used of dependsOn) {
      if (!queue.has(dependencyKey(used))) queue.set(dependencyKey(used), { at: used, depth: depth + 1 });
    }
  }
  return related;
}

function nearestFirst(a: Impact['items'][number], b: Impact['items'][number]): number {
  const parts = ['catalog', 'database', 'name', 'kind'] as const;
  return parts.reduce(
    (order, part) => order || compareCodePoints(a[part] ?? '', b[part] ?? ''),
    a.depth - b.depth || Number(a.kind === 'job') - Number(b.kind === 'job'),
  );
}
