import {
  type CatalogBaseTable,
  datasetOf,
  hasEnded,
  isOnServer,
  type Job,
  type JobRun,
  type JobScript,
  lastPlannedRun,
  matchDatasets,
  objectKindOf,
  queryOf,
  type RunTable,
  scriptOfRun,
  scriptsOf,
} from '#domain';
import { parseScript } from '#sql';
import { asRefusal } from '../scripts/as-refusal.js';
import { type Catalogs, JobCatalogs } from '../scripts/job-catalogs.js';
import { traceDefinition } from '../tracing/trace-definition.js';
import { traceJob } from '../tracing/trace-job.js';
import type { TableRef, Trace, TracedTable } from '../tracing/trace.js';
import { carryForward, type Successors, withEarlier } from './carry-forward.js';
import { Flow, type FlowParts, type Gap } from './flow.js';
import { Memo } from './memo.js';
import { type Past, refOf, type Sources, type Successor, tableKey } from './sources.js';
import type { KeptTrace, TraceCache } from './trace-cache.js';

const NO_SCRIPT: Gap = {
  cause: 'no_script',
  message: 'Flink reports only the tables of a run, so it counts as using every column. Push its script to know which.',
};

const OTHER_SCRIPT: Gap = {
  cause: 'no_script',
  message:
    'A run uses tables that the pushed script does not, so it counts as using every column. Push the script that it runs.',
};

/** The flows of stored tables and of jobs, for one question. */
export class Flows {
  private readonly ofTables = new Memo<Promise<Flow[]>>();
  private readonly ofJobs = new Memo<Promise<Flow[]>>();

  constructor(
    private readonly sources: Sources,
    private readonly cache: TraceCache,
  ) {}

  /** Nothing if the table is missing, or Annalog cannot see it. */
  definitionOf({ catalog, database, name }: TableRef): Promise<CatalogBaseTable | undefined> {
    return this.sources
      .ask(catalog, { type: 'GetTable', path: { database, name } })
      .catch((error: unknown) => void asRefusal(error));
  }

  /** Those that end in a stored table: its query or its computed columns, and its CTAS. */
  ofTable(table: TableRef): Promise<Flow[]> {
    return this.ofTables.of(tableKey(table), async () => {
      const definition = await this.definitionOf(table);
      if (!definition) return [];
      const flows = [await this.ofDefinition(refOf(table), definition)];
      if (definition.kind === 'TABLE') flows.push(await this.ofCreation(refOf(table)));
      return flows.filter((flow) => flow !== undefined);
    });
  }

  /** Its script, those that its live runs started with, and the runs that no script accounts for. Failing all, its last run. */
  ofJob(job: Job): Promise<Flow[]> {
    return this.ofJobs.of(job.name, async () => {
      const scripts = new Map<JobScript | undefined, Flow>();
      for (const script of scriptsOf(job)) scripts.set(script, await this.ofScript(job, script));
      const live = job.runs.filter((run) => run.plan && !hasEnded(run));
      const last = lastPlannedRun(job);
      const flows = [...scripts.values()];
      for (const run of job.script || live.length > 0 || !last ? live : [last]) {
        const script = scripts.get(scriptOfRun(job, run));
        const scripted = script && (await this.withTablesUnderViews(script.tables));
        const flow = await this.ofRun(job, run, script ? OTHER_SCRIPT : NO_SCRIPT);
        if (!scripted || !flow.tables.every((table) => accountsFor(scripted, table))) flows.push(flow);
      }
      return flows;
    });
  }

  /** Flink reports the tables under a view, and not the view. */
  private async withTablesUnderViews(named: readonly TracedTable[]): Promise<TracedTable[]> {
    const tables = new Map(named.map((table) => [tableKey(table), table]));
    for (const table of tables.values()) {
      const flows = table.definition?.kind === 'VIEW' ? await this.ofTable(table) : [];
      for (const read of flows.flatMap(({ parts }) => parts.reads)) tables.set(tableKey(read), read);
    }
    return [...tables.values()];
  }

  private async ofDefinition(table: TableRef, definition: CatalogBaseTable): Promise<Flow | undefined> {
    const hasQuery = queryOf(definition) !== undefined;
    if (!hasQuery && definition.columns.every(({ expression }) => expression === undefined)) return undefined;
    const trace = await this.traceThroughChanges(
      [table, definition],
      (catalogs) => traceDefinition(table, definition, catalogs),
      async () => (hasQuery ? this.sources.whenQueried(table) : undefined),
      table,
    );
    return new Flow({ from: 'definition', kind: objectKindOf(definition.kind), table }, trace);
  }

  /** A CTAS ran once, so its names mean what they meant then. */
  private async ofCreation(table: TableRef): Promise<Flow | undefined> {
    const creation = await this.sources.creationOf(table);
    if (!creation || !createsFromQuery(creation.statement)) return undefined;
    const { statement, before } = creation;
    const script = { name: table.name, sql: statement, catalog: table.catalog, database: table.database };
    const then = await this.cache.trace([script, before.key], before, (catalogs) => traceJob(script, catalogs));
    const sources = carryForward(then, await successorsIn(before, then.reads));
    const { columns } = (await creation.successor()) ?? { columns: new Map<string, string>() };
    // The edges of the new table's computed columns are those of its present definition.
    const edges = then.edges.flatMap(({ from, to }, index) => {
      const [edge, column] = [sources.edges[index], columns.get(to.column)];
      const isFilling = edge && column !== undefined && from.job === undefined;
      return isFilling ? { ...edge, to: { ...table, column, ...(to.field && { field: to.field }) } } : [];
    });
    const writes = [{ ...table, definition: await this.definitionOf(table), columns: [...columns.values()] }];
    const unknowns = then.unknowns.map(({ cause, message }) => ({ cause, message }));
    return new Flow({ from: 'creation', kind: 'table', table }, { ...sources, writes, edges, unknowns });
  }

  private async ofScript(job: Job, source: JobScript): Promise<Flow> {
    const { sql, catalog, database } = source;
    const script = { name: job.name, sql, catalog, database };
    const pushedAt = source === job.script ? Date.parse(job.script.timestamp) : 0;
    const run = lastPlannedRun({ runs: job.runs.filter((other) => scriptOfRun(job, other) === source) });
    const lastValid = Math.max(pushedAt, run?.plan?.plannedAt ?? 0);
    const trace = await this.traceThroughChanges(
      script,
      (catalogs) => traceJob(script, catalogs),
      () => Promise.resolve(this.sources.pastAt(lastValid)),
    );
    return new Flow({ from: 'script', job, isLive: true }, trace);
  }

  /** A run holds on to the tables that it was planned on, whatever they are called since. */
  private async ofRun(job: Job, run: JobRun, gap: Gap): Promise<Flow> {
    const traced = async (table: RunTable): Promise<TracedTable> => {
      const name = refOf(table);
      if (!isOnServer(table)) return declaredByRun({ ...name, job: job.name }, table);
      const time = run.plan?.plannedAt ?? run.startedAt;
      const successor = await this.sources.follow(name, { time, revision: table.revision });
      const present = successor?.table ?? (await new JobCatalogs(this.sources).spelt(name));
      const definition = await this.definitionOf(present);
      return { ...present, definition, columns: definition?.columns.map((column) => column.name) ?? [] };
    };
    const reads = await Promise.all((run.plan?.reads ?? []).map(traced));
    const writes = (await Promise.all((run.plan?.writes ?? []).map(traced))).map(withoutComputed);
    const parts: FlowParts = { reads, writes, copies: [], edges: [], unknowns: [gap], sought: [] };
    return new Flow({ from: 'run', job, isLive: !hasEnded(run) }, parts);
  }

  /** A query that a rename or a drop has broken is also traced as it was when it was written. */
  private async traceThroughChanges(
    subject: object,
    make: (catalogs: Catalogs) => Promise<Trace>,
    whenWritten: () => Promise<Past | undefined>,
    own?: TableRef,
  ): Promise<KeptTrace> {
    const now = await this.cache.trace(subject, this.sources, make);
    const past = faultsIn(now) > 0 ? await whenWritten() : undefined;
    const then = past && (await this.cache.trace([subject, past.key], past, make));
    if (!past || !then || faultsIn(then) >= faultsIn(now)) return now;
    const others = [...then.reads, ...then.writes, ...then.copies].filter(
      (table) => !own || tableKey(table) !== tableKey(own),
    );
    return withEarlier(now, carryForward(then, await successorsIn(past, others)));
  }
}

function faultsIn({ unknowns }: Trace): number {
  return unknowns.filter(({ cause }) => ['missing', 'invalid', 'unseen'].includes(cause)).length;
}

async function successorsIn(past: Past, tables: readonly TableRef[]): Promise<Successors> {
  const successors = new Map<string, Successor>();
  for (const table of tables) {
    const successor = table.job === undefined ? await past.follow(refOf(table)) : undefined;
    if (successor) successors.set(tableKey(table), successor);
  }
  return successors;
}

function createsFromQuery(script: string): boolean {
  try {
    const { statement } = [...parseScript(script)].at(-1) ?? {};
    return statement?.kind === 'write' && statement.write.kind === 'createTableAs';
  } catch (error) {
    // Its trace says that it does not parse.
    return Boolean(asRefusal(error));
  }
}

function declaredByRun(table: TableRef, { options = {}, columns }: RunTable): TracedTable {
  const listed = columns ?? [];
  return {
    ...table,
    definition: { kind: 'TABLE', options, columns: listed.map((name) => ({ name, type: null })), partitionKeys: [] },
    columns: listed,
    ...(!columns && { isPartial: true }),
  };
}

function withoutComputed(table: TracedTable): TracedTable {
  const written = table.definition?.columns.filter(
    ({ expression, metadata }) => expression === undefined && !metadata?.virtual,
  );
  return { ...table, columns: written?.map(({ name }) => name) ?? [] };
}

/** A run's own table with no dataset joins nothing, so it need not be in the script. */
function accountsFor(scripted: readonly TracedTable[], table: TracedTable): boolean {
  const dataset = table.definition && datasetOf(table.definition);
  if (table.job !== undefined && !dataset) return true;
  return scripted.some(({ catalog, database, name, definition }) => {
    const isNamed = catalog === table.catalog && database === table.database && name === table.name;
    const other = definition && datasetOf(definition);
    const match = dataset && other && matchDatasets(dataset, other);
    // A run has the value where its script has a placeholder.
    return match === 'same' || (isNamed && (table.job === undefined || match !== 'different'));
  });
}
