import {
  applyChange,
  type CatalogModificationEvent,
  type CatalogState,
  changeOf,
  emptyCatalog,
  endsCommit,
  type EventChange,
  findChanged,
  isOfObject,
  type LogProblem,
  misdated,
  type ObjectPath,
  printPath,
  type RecordedEvent,
} from '#domain';
import { areInDoubt } from '../dates/check-dates.js';
import type { CatalogLog } from '../log/catalog-log.js';

const BLANK = { kind: 'TABLE', columns: [], options: {} };

/** Reads one catalog's stream to its end, and yields for each event what no right writer could have stored there. */
export async function* checkStream(log: CatalogLog, catalog: string): AsyncGenerator<LogProblem | undefined> {
  let state = emptyCatalog(catalog);
  let previous: RecordedEvent | undefined;
  let hasClock = false;
  for await (const recorded of log.events(catalog)) {
    const { revision, event, metadata } = recorded;
    const problem =
      problemOfCommit(recorded, previous) ?? problemOfDate(recorded, previous) ?? problemOfEvent(event, state);
    yield problem === undefined ? undefined : { catalog, revision, problem };
    hasClock ||= metadata.clock !== undefined;
    const change = changeOf(event);
    if (change) state = applyChange(state, withoutDefinition(change), metadata.commitRevision);
    previous = recorded;
  }
  if (!previous) return;
  const { revision, metadata } = previous;
  if (!endsCommit(previous)) yield { catalog, revision, problem: 'The stream ends within a commit.' };
  if (await areInDoubt(log, catalog, { timestamp: metadata.timestamp, hasClock })) {
    yield { catalog, revision, problem: misdated(catalog).message };
  }
}

/** The check needs only names and ids, and so takes little memory however large the definitions are. */
function withoutDefinition(change: EventChange): EventChange {
  return change.definition ? ({ ...change, definition: BLANK } as EventChange) : change;
}

type Placed = Pick<RecordedEvent, 'revision' | 'metadata'>;

export function problemOfCommit({ revision, metadata }: Placed, previous: Placed | undefined): string | undefined {
  if (revision !== (previous?.revision ?? -1) + 1) return 'The event before it is missing.';
  if (metadata.commitRevision < revision) return 'It lies beyond the end of its commit.';
  const isWhole = !previous || endsCommit(previous) || metadata.commandId === previous.metadata.commandId;
  return isWhole ? undefined : 'The commit before it is not whole.';
}

function problemOfDate({ metadata }: Placed, previous: Placed | undefined): string | undefined {
  const isEarly = previous && metadata.timestamp < previous.metadata.timestamp;
  return isEarly ? 'It is dated before the event that it follows.' : undefined;
}

/** An event must find the object that it changes, by name and by id, and must find the name free that it gives. */
function problemOfEvent(event: CatalogModificationEvent, state: CatalogState): string | undefined {
  const change = changeOf(event);
  if (!change) return 'statistics' in event ? problemOfNeed(event.type, tableOf(event), state) : undefined;
  if (change.verb === 'Created' || change.verb === 'Renamed') {
    if (findChanged(state, change)) return `${event.type} gives the name ${nameOf(change, state)}, which is taken.`;
  }
  const needed =
    change.verb === 'Created'
      ? parentOf(change)
      : { ...change, ...(isOfObject(change) && { path: change.from ?? change.path }) };
  return needed && problemOfNeed(event.type, needed, state);
}

/** An empty id stands for any. */
function problemOfNeed(type: string, needed: EventChange, state: CatalogState): string | undefined {
  const found = findChanged(state, needed);
  return found && ['', found.id].includes(needed.id)
    ? undefined
    : `${type} needs ${nameOf(needed, state)}, which is not there.`;
}

function parentOf(change: EventChange): EventChange | undefined {
  if (change.kind === 'catalog') return undefined;
  if (change.kind === 'partition') return tableOf(change);
  const any = { verb: 'Altered', id: '' } as const;
  return change.kind === 'database'
    ? { ...any, kind: 'catalog' }
    : { ...any, kind: 'database', database: change.database };
}

function tableOf({ tableId: id, path }: { tableId: string; path: ObjectPath }): EventChange {
  return { kind: 'table', verb: 'Altered', id, database: path.database, path };
}

function nameOf(change: EventChange, { name: catalog }: CatalogState): string {
  if (change.kind === 'catalog' || change.kind === 'database') return printPath(change.database ?? catalog);
  return printPath(change.database, change.path.name, change.kind === 'partition' ? change.name : undefined);
}
