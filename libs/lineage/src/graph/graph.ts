import {
  type CatalogBaseTable,
  type Column,
  type Dataset,
  datasetOf,
  type DatasetMatch,
  type Job,
  matchDatasets,
} from '#domain';
import { isTemplated, mayMean } from '#sql';
import { JobCatalogs } from '../scripts/job-catalogs.js';
import type { TableRef, TracedTable } from '../tracing/trace.js';
import type { Flow, Gap } from './flow.js';
import { Flows } from './flows.js';
import type { JobIndex } from './job-index.js';
import { Memo } from './memo.js';
import { counterpartOf } from './shared-columns.js';
import { type Sources, tableKey } from './sources.js';
import type { TraceCache } from './trace-cache.js';

/** Another definition of a table's dataset. */
export interface Alias {
  readonly table: TableRef;
  readonly definition: CatalogBaseTable;
  readonly dataset: Dataset;
  readonly match: Exclude<DatasetMatch, 'different'>;
  /** Of a table that a job declares: the flow that uses it, and how. */
  readonly use?: { readonly flow: Flow; readonly traced: TracedTable };
}

export interface Counterpart {
  readonly name: string;
  /** The two have the same name only in the past. */
  readonly isRenamed: boolean;
}

export const MAYBE_SAME_DATASET: Gap = {
  cause: 'dataset',
  message:
    'It has a table that may be on the same dataset. A placeholder, a mask, a hint, a missing server or a definition that cannot be read leaves that open.',
};

export const MAYBE_NAMED: Gap = {
  cause: 'placeholder',
  message: 'A name in it has a placeholder with no value, and may mean this table.',
};

export const RENAMED_APART: Gap = {
  cause: 'dataset',
  message: 'A column has been renamed in only one of two definitions of its dataset, so they no longer agree.',
};

const UNREAD_CAUSES = new Set(['syntax', 'placeholder', 'unsupported']);

/** Finds the neighbours of a table through the indexes, for one question. It traces nothing else. */
export class Graph {
  readonly flows: Flows;
  readonly catalogs: JobCatalogs;
  private readonly jobsOf = new Memo<Promise<Flow[]>>();
  private readonly usersOf = new Memo<Promise<Flow[]>>();
  private readonly aliasesOf = new Memo<Promise<Alias[]>>();
  private readonly unreadOf = new Memo<Promise<Flow[]>>();
  private readonly namesOf = new Memo<Promise<TableRef[]>>();

  constructor(
    private readonly sources: Sources,
    readonly jobs: JobIndex,
    cache: TraceCache,
  ) {
    this.flows = new Flows(sources, cache);
    this.catalogs = new JobCatalogs(sources);
  }

  async jobsNaming(objects: readonly TableRef[]): Promise<Job[]> {
    return (await Promise.all(objects.map((object) => this.jobs.naming(object, this.catalogs)))).flat();
  }

  async definitionOf(table: TableRef): Promise<CatalogBaseTable | undefined> {
    if (table.job === undefined) return this.flows.definitionOf(table);
    const tables = (await this.jobsAt(table)).flatMap((flow) => flow.tables);
    return tables.find((declared) => tableKey(declared) === tableKey(table))?.definition;
  }

  /** Of a table that has been dropped, or that Annalog cannot see: those that its users name. */
  async columnsOf(table: TableRef): Promise<string[]> {
    const definition = await this.definitionOf(table);
    if (definition) return definition.columns.map(({ name }) => name);
    const flows = [...(await this.definitionsAt(table)), ...(await this.jobsAt(table))];
    const uses = flows.flatMap((flow) => flow.tables).filter((used) => tableKey(used) === tableKey(table));
    return [...new Set(uses.flatMap(({ columns }) => columns))];
  }

  /** The flows of the jobs that may name a table. */
  jobsAt(table: TableRef): Promise<Flow[]> {
    return this.jobsOf.of(tableKey(table), async () => {
      const declarer = table.job === undefined ? undefined : this.jobs.state.jobs.get(table.job);
      return this.ofJobs(declarer ? [declarer] : await this.jobsNaming(await this.names(table)));
    });
  }

  /** The flows of the stored views and tables that may name a table. */
  definitionsAt(table: TableRef): Promise<Flow[]> {
    return this.usersOf.of(tableKey(table), async () => {
      const flows = new Set<Flow>();
      for (const path of table.job === undefined ? await this.names(table) : []) {
        for (const user of await this.sources.mentioning(path)) {
          for (const flow of await this.flows.ofTable(user)) flows.add(flow);
        }
      }
      return [...flows];
    });
  }

  aliases(table: TableRef): Promise<Alias[]> {
    return this.aliasesOf.of(tableKey(table), async () => {
      const own = await this.definitionOf(table);
      const ownDataset = own && datasetOf(own);
      if (!ownDataset) return [];
      const aliasOf = (other: TableRef, definition: CatalogBaseTable | undefined): Alias[] => {
        const dataset = definition && datasetOf(definition);
        const match = dataset && tableKey(other) !== tableKey(table) ? matchDatasets(ownDataset, dataset) : 'different';
        return definition && dataset && match !== 'different' ? [{ table: other, definition, dataset, match }] : [];
      };

      const stored: Alias[] = [];
      for (const other of await this.sources.onDataset(ownDataset)) {
        stored.push(...aliasOf(other, await this.flows.definitionOf(other)));
      }
      // A job that copies a stored table with LIKE may not spell the dataset itself.
      const copied = [table, ...stored.map((alias) => alias.table)].filter(({ job }) => job === undefined);
      const flows = await this.ofJobs([...this.jobs.onDataset(ownDataset), ...(await this.jobsNaming(copied))]);
      const declared = flows.flatMap((flow): Alias[] => {
        const { reads, writes, redirected = [] } = flow.parts;
        const aliasesOf = (traced: TracedTable): Alias[] =>
          aliasOf(traced, traced.definition).map((alias) => ({ ...alias, use: { flow, traced } }));
        return [
          ...[...reads, ...writes].filter(({ job }) => job !== undefined).flatMap(aliasesOf),
          // A job's edges end at the hinted table's name, so no path leads on from here.
          ...redirected.flatMap(aliasesOf).map((alias) => ({ ...alias, match: 'maybe' as const })),
        ];
      });
      return [...stored, ...declared];
    });
  }

  /** The flows of the jobs that spell a table's dataset, and have a table whose definition could not be read. */
  unreadAliases(table: TableRef): Promise<Flow[]> {
    return this.unreadOf.of(tableKey(table), async () => {
      const definition = await this.definitionOf(table);
      const dataset = definition && datasetOf(definition);
      const isUnread = (used: TracedTable): boolean =>
        !used.definition || (used.job !== undefined && !used.definition.options.connector);
      const flows = dataset ? await this.ofJobs(this.jobs.onDataset(dataset)) : [];
      return flows.filter(
        ({ parts, tables }) => parts.unknowns.some(({ cause }) => UNREAD_CAUSES.has(cause)) && tables.some(isUnread),
      );
    });
  }

  /** The alias's name for the same value as a column of `table`. A rename on one side alone does not part the two. */
  async counterpartIn(alias: Alias, table: TableRef, column: Column): Promise<Counterpart | undefined> {
    const name = columnIn(alias, column);
    if (name !== undefined) return { name, isRenamed: false };
    const own = (await this.definitionOf(table))?.columns ?? [];
    const free = alias.definition.columns.filter((other) => counterpartOf(other, own, alias.dataset) === undefined);
    if (free.length === 0) return undefined;
    const [ours, theirs] = [await this.withFormerNames(table, [column]), await this.withFormerNames(alias.table, free)];
    const found = theirs.find(
      ([, earlier]) =>
        counterpartOf(
          earlier,
          ours.map(([, it]) => it),
          alias.dataset,
        ) !== undefined,
    );
    return found && { name: found[0], isRenamed: true };
  }

  /** Each column under each name that it has had, beside its present name. */
  private async withFormerNames(table: TableRef, columns: readonly Column[]): Promise<[string, Column][]> {
    const former = table.job === undefined ? await this.sources.formerColumns(table) : undefined;
    return columns.flatMap((column) =>
      [column.name, ...(former?.get(column.name) ?? [])].map((name): [string, Column] => [
        column.name,
        { ...column, name },
      ]),
    );
  }

  async ofJobs(jobs: readonly Job[]): Promise<Flow[]> {
    const flows: Flow[] = [];
    for (const job of new Set(jobs)) flows.push(...(await this.flows.ofJob(job)));
    return flows;
  }

  private names(table: TableRef): Promise<TableRef[]> {
    return this.namesOf.of(tableKey(table), async () => [
      table,
      ...(await this.sources.formerNames(table)).map((path) => ({ ...table, ...path })),
    ]);
  }
}

/** Whether a name that a script has left to a placeholder may be that of a stored table. */
export function mayStandFor(written: TableRef, table: TableRef): boolean {
  const parts = ['catalog', 'database', 'name'] as const;
  const isOpen =
    written.job === undefined && table.job === undefined && parts.some((part) => isTemplated(written[part]));
  return isOpen && parts.every((part) => mayMean(written[part], table[part]));
}

function columnIn({ definition, dataset, use }: Alias, column: Column): string | undefined {
  // A run may be reported without the columns of the tables that it declares.
  const isOpen = use?.traced.isPartial && definition.columns.length === 0;
  return counterpartOf(column, isOpen ? [column] : definition.columns, dataset);
}
