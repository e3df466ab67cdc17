import {
  AnnalogError,
  attempt,
  type CatalogBaseTable,
  type CatalogDescriptor,
  type CatalogModificationEvent,
  changeOf,
  type DefinitionOf,
  type Described,
  type EventChange,
  type EventType,
  invalid,
  isOfObject,
  holdsSecret,
  type Kind,
  type ObjectChange,
  type ObjectPath,
  quoteName,
  same,
  type SecretPolicy,
  type StoredText,
  type TableChange,
} from '#domain';
import { tokensOf } from '../lexing/lexer.js';
import { printString } from '../lexing/string-literal.js';
import { printPartition } from '../migrating/partition-steps.js';
import { alterClauses, changesBetween } from './print-changes.js';
import { printImplementation, printKind, printQualifiedName } from './print-ddl.js';
import { printCreateObject } from './printers.js';
import { reprintStatement } from './reprint-statement.js';
import { NO_MASKING, withClause } from './script.js';

/** A little under what the log keeps of a statement, so that the log's own cut need not split a value. */
const LONGEST = 30_000;

/** So many columns are longer than that in any case. */
const MOST_COLUMNS = LONGEST / 8;

export interface EventPlace {
  readonly catalog: string;
  readonly temporary?: boolean;
  /** The catalog's or the database's definition before the event, if the event alters one. */
  readonly before?: CatalogDescriptor<StoredText>;
}

/**
 * A statement with the event's effect, for the history of a write that came without one: on one line, masked, and
 * cut between two tokens. It is for people to read, and some effects have no statement that Flink would run.
 */
export function printEvent(event: CatalogModificationEvent, place: EventPlace, policy: SecretPolicy): string {
  const change = changeOf(event);
  const sql = (change ? printChange(change, event, place) : printStatistics(event, place)).trimEnd();
  const whole = sql.length <= LONGEST && attempt(() => reprintStatement(sql, policy));
  return whole === false || whole instanceof AnnalogError ? `${reprintStatement(beginningOf(sql), policy)} …` : whole;
}

/** No cut leaves a part of a value, which a redaction would not recognise. */
function beginningOf(sql: string): string {
  for (const { kind, start, end } of tokensOf(sql)) {
    if (kind === 'flawed' || end > LONGEST) return sql.slice(0, start);
  }
  return sql;
}

function printChange(change: EventChange, event: CatalogModificationEvent, place: EventPlace): string {
  if (isOfObject(change)) return printObjectChange(change, event, place);
  const { catalog, before } = place;
  const definition = masked<Described>(change.definition ?? { options: {} });
  if (change.kind === 'partition') {
    const [table, partition] = [`ALTER TABLE ${printQualifiedName(catalog, change.path)}`, printPartition(change.name)];
    if (change.verb === 'Dropped') return `${table} DROP ${partition}`;
    if (change.verb === 'Created') return `${table} ADD ${partition}${withClause(definition.options)}`;
    return printAlter(`${table} ${partition}`, change, before);
  }
  const isCatalog = change.kind === 'catalog';
  const name = isCatalog
    ? `CATALOG ${quoteName(catalog)}`
    : `DATABASE ${quoteName(catalog)}.${quoteName(change.database)}`;
  const isRemoved = isCatalog && change.definition?.removedFromStore === true;
  const wasRemoved = before?.removedFromStore === true;
  if (change.verb === 'Dropped' || (isRemoved && !wasRemoved)) {
    return `DROP ${name}${'cascade' in event && event.cascade ? ' CASCADE' : ''}`;
  }
  if (change.verb === 'Altered' && isRemoved === wasRemoved) {
    return printAlter(`ALTER ${name}`, change, before, isCatalog ? 'RESET' : 'RESET OPTIONS');
  }
  const comment = definition.comment === undefined ? '' : ` COMMENT ${printString(definition.comment)}`;
  return `CREATE ${name}${comment}${withClause(definition.options)}`;
}

function printAlter(head: string, change: EventChange, before?: Described<StoredText>, reset?: string): string {
  const { definition = { options: {} } } = change;
  const changes = change.changes ?? changesBetween<StoredText>(before ?? { options: {} }, definition, same);
  return joined(head, alterClauses(masked<TableChange[]>(changes), undefined, reset) ?? ['SET ()']);
}

function printObjectChange(change: ObjectChange, event: CatalogModificationEvent, place: EventPlace): string {
  const { kind, verb, path, from = path } = change;
  const stored = change.definition;
  const definition =
    stored && (holdsSecret(stored) ? masked<DefinitionOf<Kind>>(stored) : (stored as DefinitionOf<Kind>));
  const table = definition && 'kind' in definition ? definition : undefined;
  const tableKind = table?.kind ?? ('kind' in event ? event.kind : undefined);
  const word = tableKind ? printKind(tableKind) : kind.toUpperCase();
  const name = (at: ObjectPath): string => printQualifiedName(place.catalog, at);
  if (verb === 'Renamed') return `ALTER ${word} ${name(from)} RENAME TO ${quoteName(path.name)}`;
  if (verb === 'Dropped') return `DROP ${place.temporary ? 'TEMPORARY ' : ''}${word} ${name(path)}`;

  const clauses = verb === 'Altered' && objectClauses(change, definition, table);
  if (clauses) return joined(`ALTER ${word} ${name(path)}`, clauses);
  if (!definition) throw invalid('The event says neither what changed nor the result.');
  const shown = table ? { ...table, columns: table.columns.slice(0, MOST_COLUMNS) } : definition;
  const create = printCreateObject(kind, { ...place, path }, shown, NO_MASKING);
  return verb === 'Created' ? create : create.replace('CREATE', 'CREATE OR REPLACE');
}

function objectClauses(
  { changes }: ObjectChange,
  definition?: DefinitionOf<Kind>,
  table?: CatalogBaseTable,
): string[] | undefined {
  if (changes) return alterClauses(masked<TableChange[]>(changes), table);
  if (table?.kind === 'VIEW') return [`AS ${table.expandedQuery}`];
  return definition && 'className' in definition ? [printImplementation(definition)] : undefined;
}

function printStatistics(event: CatalogModificationEvent, { catalog }: EventPlace): string {
  const { path, name, statistics } = event as CatalogModificationEvent<
    Extract<EventType, `${string}Statistics${string}`>
  >;
  const partition = name === undefined ? '' : ` ${printPartition(name)}`;
  const columns = 'columns' in statistics ? Object.keys(statistics.columns).map(quoteName) : [];
  const of = columns.length > 0 ? ` FOR COLUMNS ${columns.join(', ')}` : '';
  return `ANALYZE TABLE ${printQualifiedName(catalog, path)}${partition} COMPUTE STATISTICS${of}`;
}

function joined(head: string, clauses: readonly string[]): string {
  return clauses.map((clause) => `${head} ${clause}`).join('; ');
}

/** The JSON form of a secret is its masked text. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- The caller names the masked form.
function masked<Masked>(stored: object): Masked {
  return JSON.parse(JSON.stringify(stored)) as Masked;
}
