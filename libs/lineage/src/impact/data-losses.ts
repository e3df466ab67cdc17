import { type HeldTable, isOnServer, printDataset, printPath, quoteName, type Reason, type Scope } from '#domain';
import { refOf, tableKey } from '../graph/sources.js';
import { asRefusal } from '../scripts/as-refusal.js';
import type { Catalogs } from '../scripts/job-catalogs.js';
import { traceDefinition } from '../tracing/trace-definition.js';
import type { TableRef, Trace, TracedTable } from '../tracing/trace.js';
import { type DatasetUse, feltLosses } from './felt-losses.js';
import { isOn, type Loss, type Losses, type TableLosses } from './table-losses.js';

/** These put other data behind a name. What the other rules mean for a script, the check of its text tells more exactly. */
const OTHER_DATA: readonly Reason['rule'][] = ['connector', 'topic', 'format', 'dataset'];

/** A loss that reaches a job. */
export interface Hit {
  readonly database: string;
  readonly problem: string;
  /** Where the other stored table is that `problem` names. */
  readonly through?: Scope;
}

export interface UsedTable extends TracedTable {
  /** A table that is both read and written is listed twice. */
  readonly isRead?: boolean;
  /** A stored view names it. */
  readonly isBehindView?: boolean;
  /** Only its definition is used, by LIKE. */
  readonly isCopied?: boolean;
}

/** What the script that a run started with says of it. */
export interface RunScript {
  readonly job: string;
  /** None without a script. */
  readonly scripted: readonly TracedTable[];
  readonly resolves: boolean;
}

/** The tables that a job uses, with those behind the stored views that it reads. */
export async function tablesBehind(trace: Trace, catalogs: Catalogs): Promise<UsedTable[]> {
  const { reads, writes, copies, redirected = [] } = trace;
  const tables: UsedTable[] = [
    ...reads.map((read) => ({ ...read, isRead: true })),
    ...writes,
    ...copies.map((copied) => ({ ...copied, isCopied: true })),
    ...redirected,
  ];
  const expanded = new Set<string>();
  for (const table of tables) {
    const { definition } = table;
    if (definition?.kind !== 'VIEW' || expanded.has(tableKey(table))) continue;
    expanded.add(tableKey(table));
    for (const read of (await traceDefinition(table, definition, catalogs)).reads)
      tables.push({ ...read, isRead: true, isBehindView: true });
  }
  return tables;
}

/** What harms a script that would still be accepted: other data behind a name, or a definition that no longer fits its dataset. */
export function hitsOnScript(tables: readonly UsedTable[], losses: Losses): Hit[] {
  return tables.flatMap((table) => {
    const { definition, isPartial, isCopied } = table;
    const own = losses.at(table);
    const repointed = own?.byName.filter(({ rule }) => OTHER_DATA.includes(rule)) ?? [];
    const use = definition && !isCopied && { ...table, definition, columns: isPartial ? undefined : table.columns };
    return [...(own ? hitsOf(repointed, own, '') : []), ...(use ? hitsByDataset(table, use, losses) : [])];
  });
}

/** Flink reports whole tables, so a run uses every column, but for the tables that its job's script accounts for. */
export async function hitsOnRun(
  tables: readonly HeldTable[],
  { job, scripted, resolves }: RunScript,
  losses: Losses,
  catalogs: Catalogs,
): Promise<Hit[]> {
  const hits: Hit[] = [];
  for (const table of tables) {
    const { catalog, database, name, isRead, options = {}, columns = [], renamedColumns = [] } = table;
    if (!isOnServer(table)) {
      const definition = { options, columns: columns.map((column) => ({ name: column, type: null })) };
      const isScripted = ({ dataset }: TableLosses): boolean =>
        scripted.some((other) => other.definition && isOn(dataset, other.definition));
      hits.push(...hitsByDataset({ ...table, job }, { definition, isRead }, losses, isScripted));
      continue;
    }
    const own = losses.at(table);
    if (scripted.some((other) => tableKey(other) === tableKey(table))) {
      // The script has the earlier names of these, and so cannot tell whether the run uses them.
      const renamed = own?.byName.filter(({ column }) => column && renamedColumns.includes(column.name)) ?? [];
      const lead = 'Its run started before the column was renamed. ';
      if (own && !resolves) hits.push(...hitsOf(renamed, own, lead));
      continue;
    }
    const lead = `Its run uses ${printPath(database, name)}, and no script says which columns. `;
    if (own) hits.push(...hitsOf(own.byName, own, lead));
    if (!losses.reachDatasets) continue;
    const definition = await catalogs.ask(catalog, { type: 'GetTable', path: { database, name } }).catch(asRefusal);
    if (!('columns' in definition)) continue;
    const use = { definition, isRead, columns: definition.columns.map((column) => column.name) };
    hits.push(...hitsByDataset(refOf(table), use, losses));
  }
  return hits;
}

/** Of the changes to the other stored tables on this one's dataset. */
function hitsByDataset(
  table: TableRef,
  use: DatasetUse,
  all: Losses,
  isAccountedFor: (losses: TableLosses) => boolean = () => false,
): Hit[] {
  const { catalog, database, name, job } = table;
  return all.beside(use.definition).flatMap((losses) => {
    const { dataset, heir } = losses;
    if (!dataset || tableKey(losses.table) === tableKey(table) || isAccountedFor(losses)) return [];
    const felt = feltLosses(use, losses);
    const place = `is on ${printDataset(dataset)} too. `;
    if (job !== undefined) return hitsOf(felt, losses, `Its own table ${quoteName(name)} ${place}`);
    // A drop takes no rows away, and the job's stored table goes on to describe them. That is how a table is retired.
    const hits = hitsOf(heir ? felt : [], losses, `Its table ${printPath(catalog, database, name)} ${place}`);
    return hits.map((hit) => ({ ...hit, through: { catalog, database } }));
  });
}

function hitsOf(found: readonly Loss[], { table: { database } }: TableLosses, lead: string): Hit[] {
  return found.map(({ message }) => ({ database, problem: lead + message }));
}
