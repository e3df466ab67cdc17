import { setImmediate as nextTurn } from 'node:timers/promises';
import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  type Answer,
  checkStorable,
  type ColumnDependents,
  type ColumnUse,
  type Dependent,
  type Need,
  needToRead,
  ownerOf,
  type ReadOptions,
  toAnswer,
  type Unanalysed,
} from '#domain';
import { Findings, type Graph, jobsUsing, objectsUsing, type TableRef } from '#lineage';
import { type Caller, GuardedQuery } from '#server';
import { sayingWhen } from '../answers/answers.js';
import { locateSubject } from '../history/read-history.query.js';
import { Timeline } from '../projection/timeline.js';
import { Graphs } from './graphs.js';

export class ReadColumnDependents extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly table: TableRef,
    readonly options: ReadOptions,
  ) {
    super();
  }

  needs(): Need[] {
    return [needToRead(this.table.catalog, this.table.database)];
  }
}

/** Each column gets the answer that `dependents?column=` gives. They share one graph, so nothing is read or traced twice. */
@QueryHandler(ReadColumnDependents)
export class ReadColumnDependentsHandler implements IQueryHandler<ReadColumnDependents> {
  constructor(
    private readonly timeline: Timeline,
    private readonly graphs: Graphs,
  ) {}

  async execute({ caller, table, options }: ReadColumnDependents): Promise<Answer> {
    checkStorable(table);
    const own = await this.timeline.reader(table.catalog, options);
    const { graph } = await this.graphs.open(await this.graphs.pointOf(options, own), caller);
    const definition = await graph.definitionOf(table);
    if (!definition) throw sayingWhen(locateSubject(table.catalog, { kind: 'table', path: table })[1], options);

    const [dependents, unknown] = [new Numbered<Dependent>(), new Numbered<Unanalysed>()];
    const items: ColumnUse[] = [];
    for (const { name: column } of definition.columns) {
      await nextTurn();
      const findings = new Findings(caller.rights, graph.jobs);
      const found = await dependentsOf(graph, table, column, findings);
      const { unknown: open = [], hidden } = findings.gaps;
      items.push({ column, dependents: dependents.add(found), unknown: unknown.add(open), hidden });
    }
    return toAnswer({ items, dependents: dependents.all, unknown: unknown.all } satisfies ColumnDependents);
  }
}

async function dependentsOf(graph: Graph, table: TableRef, column: string, findings: Findings): Promise<Dependent[]> {
  const subject = { at: { kind: 'table', ...table }, columns: [column], depth: 0 } as const;
  const objects = await objectsUsing(graph, subject, findings);
  const dependents: Dependent[] = [];
  for (const { item } of objects) {
    const { catalog, database, name } = item;
    if (findings.seesTable(item)) {
      const owner = ownerOf((await graph.definitionOf(item))?.options ?? {});
      dependents.push({ kind: item.kind === 'view' ? 'view' : 'materialized-table', catalog, database, name, owner });
    } else findings.hideObject(item);
  }
  const jobs = await jobsUsing(graph, [subject, ...objects], findings);
  return [...dependents, ...jobs.map(({ kind, name, owner, state }) => ({ kind, name, owner, state }))];
}

/** Lists each value once, so that the many columns which share it can give its position. */
class Numbered<T> {
  readonly all: T[] = [];
  private readonly positions = new Map<string, number>();

  add(values: readonly T[]): number[] {
    return values.map((value) => {
      const key = JSON.stringify(value);
      const position = this.positions.get(key) ?? this.all.push(value) - 1;
      this.positions.set(key, position);
      return position;
    });
  }
}
