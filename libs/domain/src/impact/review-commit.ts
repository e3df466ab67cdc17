import { Map as PersistentMap } from 'immutable';
import { columnRenamesIn } from '../diff/column-renames.js';
import { type DiffItem, printPath } from '../diff/diff-item.js';
import { brokenItems, changedItems } from '../diff/diff-states.js';
import { pairStates } from '../diff/pairs.js';
import { type AnnalogError, invalid } from '../errors.js';
import type { ExpressionAnalyser } from '../expression-analyser.js';
import { quoteName } from '../text.js';
import type { CatalogCommand } from '../writing/commands.js';
import { fewNotices } from '../writing/decide/decision.js';
import { isDescribedChange } from '../writing/decide/described.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { evolve } from '../writing/evolve.js';
import type { CatalogState } from '../writing/state.js';
import { COMPATIBILITY_OPTION, isGuarded, liftsCompatibility } from './compatibility.js';
import { type Touched, touchedBy } from './touched.js';

const MOST_REASONS = 5;
const UNSEEN = 'This breaks a view or table in a database that you may not read.';

interface Request {
  /** Those that led to the events. One of them may lift a database's guard. */
  readonly commands?: readonly CatalogCommand[];
  /** Whether the caller may know what is in a database. */
  readonly sees?: (database: string) => boolean;
}

/**
 * Judges a commit by its net effect. It refuses one that breaks something in a guarded database, and otherwise returns
 * a notice for each view that it breaks. It looks only at the objects that the events name, and at their users.
 */
export function reviewCommit(
  before: CatalogState,
  events: readonly CatalogModificationEvent[],
  analyser: ExpressionAnalyser,
  { commands = [], sees = () => true }: Request = {},
): string[] {
  if (!events.some((event) => mayBreak(event, before))) return [];
  const after = events.reduce((state, event) => evolve(state, event, Infinity), before);
  const touched = events.flatMap(touchedBy);
  const pairs = pairStates(slice(before, touched), slice(after, touched));
  const broken = brokenItems(pairs, before, after, analyser, sees);

  const lifted = commands.filter(liftsCompatibility).map(({ name }) => name);
  const guards = (database: string): boolean =>
    isGuarded(before.databases.get(database)?.definition) && !lifted.includes(database);
  const guarded = { catalogs: [], databases: pairs.databases.filter(({ last }) => guards(last.name)) };
  const refused = [...changedItems(guarded, analyser, columnRenamesIn(events)), ...broken].filter(
    ({ breaking, database }) => breaking && database !== undefined && guards(database),
  );
  const isSeen = ({ database = '' }: DiffItem): boolean => sees(database);
  if (refused.some(isSeen)) throw refusal(before.name, refused.filter(isSeen));
  if (refused.length > 0) throw invalid(`${UNSEEN} That database refuses breaking changes, so ask its owners.`);

  const notices = broken.filter(isSeen).flatMap(({ reasons }) => reasons.map(({ message }) => message));
  return [...fewNotices(notices, 'views or tables no longer resolve'), ...(broken.every(isSeen) ? [] : [UNSEEN])];
}

function mayBreak(event: CatalogModificationEvent, before: CatalogState): boolean {
  // No query depends on a table's options or comment, though a guard may object to their change.
  if (event.type === 'TableAltered' && event.changes?.every(isDescribedChange)) {
    return isGuarded(before.databases.get(event.path.database)?.definition);
  }
  return /^(?:Table|Function|Model)(?!Created)|^(?:Database|Catalog)Dropped/.test(event.type);
}

/** The part of a state that was touched, without partitions. */
function slice(state: CatalogState, touched: readonly Touched[]): CatalogState {
  if (touched.some(({ kind, dropped }) => kind === 'catalog' && dropped)) return state;
  let databases = state.databases.clear();
  for (const place of touched) {
    if (place.kind === 'catalog' || place.kind === 'partition') continue;
    const whole = state.databases.get(place.database);
    if (!whole) continue;
    const none = PersistentMap<string, never>();
    const part = databases.get(place.database) ?? { ...whole, tables: none, functions: none, models: none };
    if (place.kind === 'database') {
      databases = databases.set(place.database, place.dropped ? whole : part);
      continue;
    }
    const { kind, name } = place;
    const [table, called, model] = [whole.tables.get(name), whole.functions.get(name), whole.models.get(name)];
    databases = databases.set(place.database, {
      ...part,
      tables: kind === 'table' && table ? part.tables.set(name, { ...table, partitions: none }) : part.tables,
      functions: kind === 'function' && called ? part.functions.set(name, called) : part.functions,
      models: kind === 'model' && model ? part.models.set(name, model) : part.models,
    });
  }
  return { ...state, databases };
}

function refusal(catalog: string, items: readonly DiffItem[]): AnnalogError {
  const database = items[0]?.database ?? '';
  const reasons = items
    .filter((item) => item.database === database)
    .flatMap((item) => item.reasons.map(({ rule, message }) => `${message.replace(/\.$/, '')} (rule: ${rule}).`));
  const more = reasons.length > MOST_REASONS ? [`There are ${reasons.length - MOST_REASONS} more.`] : [];
  return invalid(
    `Database ${printPath(database)} refuses breaking changes, since '${COMPATIBILITY_OPTION}' is 'backward'. ` +
      `${[...reasons.slice(0, MOST_REASONS), ...more].join(' ')} To do it anyway, first run ` +
      `ALTER DATABASE ${quoteName(catalog)}.${quoteName(database)} SET ('${COMPATIBILITY_OPTION}' = 'none').`,
  );
}
