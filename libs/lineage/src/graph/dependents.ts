import {
  type CatalogBaseTable,
  type Dependency,
  dependenciesOf,
  dependencyKey,
  type DependentJob,
  optionsOfJob,
  ownerOf,
  type RelatedObject,
  stateOfJob,
  storedPath,
} from '#domain';
import { isAnyName, sqlAnalyser } from '#sql';
import type { TableRef, TracedTable } from '../tracing/trace.js';
import type { Findings } from './findings.js';
import { type Flow, mayUse } from './flow.js';
import { type Alias, type Graph, MAYBE_NAMED, MAYBE_SAME_DATASET, mayStandFor, RENAMED_APART } from './graph.js';
import { lacksField } from './shared-columns.js';
import { refOf, tableKey } from './sources.js';

/** An object whose users are dependents. */
export interface Used {
  readonly at: Dependency;
  /** Of a table. Without them, any use of it counts. */
  readonly columns?: readonly string[];
  /** The way to a field inside the one column that is asked about. */
  readonly field?: readonly string[];
  /** 0 for the subject of the question. */
  readonly depth: number;
}

export type UsingObject = Used & { readonly item: RelatedObject };

/**
 * The views and materialized tables that use a column. Flink expands a view whole, so whatever reads such a view uses
 * the column too. A materialized table can be read without its query, so only the columns that it fills from this one count.
 */
export async function objectsUsing(
  graph: Graph,
  subject: Used,
  findings: Findings,
  only?: 'view',
): Promise<UsingObject[]> {
  const users = new Map<string, UsingObject>();
  const queue = [subject];
  for (const used of queue) {
    for (const flow of await graph.definitionsAt(refOf(used.at))) {
      const { maker } = flow;
      if (maker.from !== 'definition' || maker.kind === 'table' || maker.kind === 'job') continue;
      if (only && maker.kind !== only) continue;
      const at = { kind: 'table', ...maker.table } as const;
      if (!uses(flow, flow.parts.reads.filter(isTable(used.at)), used, findings)) continue;
      const known = users.get(tableKey(at));
      const filled = maker.kind === 'view' ? undefined : filledFrom(flow, used);
      const columns = filled && (!known || known.columns) && [...new Set([...(known?.columns ?? []), ...filled])];
      if (known && known.columns?.length === columns?.length) continue;
      const stored = await graph.definitionOf(at);
      const dependsOn = stored ? dependenciesOfStored(stored, at) : [];
      const id = stored && 'id' in stored ? String(stored.id) : undefined;
      const depth = known?.depth ?? used.depth + 1;
      const user = { at, columns, depth, item: { ...at, kind: maker.kind, id, depth, dependsOn } };
      users.set(tableKey(at), user);
      queue.push(user);
    }
  }
  return [...users.values()];
}

/** The jobs that use any of these, which come nearest first. A job without a script counts until its run is known to have ended. */
export async function jobsUsing(graph: Graph, all: readonly Used[], findings: Findings): Promise<DependentJob[]> {
  const jobs = new Map<string, DependentJob>();
  for (const used of all) {
    for (const flow of await flowsUsing(graph, used, findings)) {
      if (!('job' in flow.maker)) continue;
      const { job } = flow.maker;
      const { name } = job;
      if (!findings.seesFlow(flow)) {
        findings.hideObject(flow.via);
        continue;
      }
      const known = jobs.get(name);
      const stored = flow.tables.filter(
        (table) => table.job === undefined && table.definition && findings.seesTable(table),
      );
      const named = [
        ...(known?.dependsOn ?? []),
        ...stored.map((table) => ({ kind: 'table', ...refOf(table) }) as const),
      ];
      const seen = findings.seesTable(used.at) ? [...named, used.at] : named;
      const dependsOn = [...new Map(seen.map((at) => [dependencyKey(at), at])).values()];
      const [state, owner] = [stateOfJob(job), ownerOf(optionsOfJob(job))];
      jobs.set(name, { kind: 'job', name, state, owner, depth: known?.depth ?? used.depth + 1, dependsOn });
    }
  }
  return [...jobs.values()];
}

async function flowsUsing(graph: Graph, used: Used, findings: Findings): Promise<Flow[]> {
  const { at, columns, field, depth } = used;
  if (at.kind !== 'table') {
    const isIt = (sought: Dependency): boolean =>
      dependencyKey({ ...sought, ...storedPath(sought.kind, sought) }) === dependencyKey(at);
    return (await graph.ofJobs(await graph.jobsNaming([at]))).filter(({ parts }) => parts.sought.some(isIt));
  }
  const table = await graph.catalogs.spelt(refOf(at));
  const flows = (await graph.jobsAt(table)).filter(isLive).filter((flow) => {
    if (uses(flow, flow.tables.filter(isTable(table)), used, findings)) return true;
    const open = flow.tables.filter((written) => mayStandFor(written, table));
    if (open.length > 0) findings.note(flow, MAYBE_NAMED);
    // A name that is only a placeholder fits every table, so a column has to speak for it.
    return open.some((written) => columns?.some((it) => written.columns.includes(it)) ?? !isAnyName(written.name));
  });
  if (depth > 0) return flows;

  for (const flow of await graph.unreadAliases(table)) findings.note(flow, MAYBE_SAME_DATASET);
  const own = (await graph.definitionOf(table))?.columns.filter(({ name }) => columns?.includes(name)) ?? [];
  for (const alias of await graph.aliases(table)) {
    const counterparts = await Promise.all(own.map((column) => graph.counterpartIn(alias, table, column)));
    const shared = counterparts
      .flatMap((other) => other?.name ?? [])
      .filter(
        (name) =>
          !lacksField(
            alias.definition.columns.find((column) => column.name === name),
            field,
          ),
      );
    const matched = { columns: columns && shared, field };
    for (const flow of matched.columns?.length === 0 ? [] : await flowsOfAlias(graph, alias, matched, findings)) {
      flows.push(flow);
      if (alias.match === 'maybe') findings.note(flow, MAYBE_SAME_DATASET);
      if (counterparts.some((other) => other?.isRenamed)) findings.note(flow, RENAMED_APART);
    }
  }
  return flows;
}

/** Of the live jobs that use another definition of a dataset: their own, or a stored one, also through views. */
async function flowsOfAlias(
  graph: Graph,
  { table, use }: Alias,
  part: Pick<Used, 'columns' | 'field'>,
  findings: Findings,
): Promise<Flow[]> {
  if (use) return isLive(use.flow) && uses(use.flow, [use.traced], part, findings) ? [use.flow] : [];
  const stored: Used = { ...part, at: { kind: 'table', ...refOf(table) }, depth: 1 };
  const flows: Flow[] = [];
  for (const used of [stored, ...(await objectsUsing(graph, stored, findings, 'view'))]) {
    flows.push(...(await flowsUsing(graph, used, findings)));
  }
  return flows;
}

/** A use that is not certain counts, and the answer says why it is not. */
function uses(
  flow: Flow,
  tables: readonly TracedTable[],
  { columns, field }: Pick<Used, 'columns' | 'field'>,
  findings: Findings,
): boolean {
  if (!columns) return tables.length > 0;
  const mayDo = tables.some((table) => columns.some((column) => mayUse(table, column, field)));
  const isSure = flow.maker.from !== 'run' && tables.every(({ isPartial, definition }) => definition && !isPartial);
  if (mayDo && !isSure) findings.noteAllOf(flow);
  return mayDo;
}

/** A question about every column of a table meets each view many times, and should parse it once. */
const DEPENDENCIES = new WeakMap<CatalogBaseTable, Dependency[]>();

function dependenciesOfStored(definition: CatalogBaseTable, at: TableRef): Dependency[] {
  const dependencies = DEPENDENCIES.get(definition) ?? dependenciesOf(definition, at, sqlAnalyser);
  DEPENDENCIES.set(definition, dependencies);
  return dependencies;
}

function filledFrom(flow: Flow, { at, columns }: Used): string[] | undefined {
  if (!columns || flow.parts.unknowns.length > 0) return undefined;
  return columns.flatMap((column) => flow.edgesAt({ ...refOf(at), column }, 'downstream').map(({ to }) => to.column));
}

function isTable(table: TableRef): (other: TableRef) => boolean {
  return (other) => tableKey(other) === tableKey(table);
}

function isLive({ maker }: Flow): boolean {
  return 'job' in maker && maker.isLive;
}
