import { invalid } from '../errors.js';
import { catalogNotExist, keepsNoHistory } from '../exceptions.js';
import { holdsContents, isTracked, onlyRecords } from '../model/catalog-descriptor.js';
import { fewNotices, quoteName } from '../text.js';
import type { Work } from '../work.js';
import type { Decision, DecisionTools } from '../writing/decide/decision.js';
import { NO_REVISION } from '../writing/events.js';
import type { CatalogState } from '../writing/state.js';
import type { Undoing } from './replay.js';
import { checkRestore, restore } from './restore.js';
import { revert } from './revert.js';
import { unresolvedReturns } from './unresolved-returns.js';

export function* undo(command: Undoing, state: CatalogState, tools: DecisionTools): Work<Decision> {
  const { events, notices } = yield* goBack(command, state, tools);
  const unresolved = (yield* unresolvedReturns(events, state, tools)).map(
    ({ path, problem }) => `${path} comes back, but does not resolve. ${problem}`,
  );
  return { events, notices: [...notices, ...fewNotices(unresolved, 'views or tables come back unresolved')] };
}

function* goBack(command: Undoing, state: CatalogState, tools: DecisionTools): Work<Decision> {
  const { replay } = tools;
  const name = quoteName(state.name);
  if (!replay) throw keepsNoHistory(state.name);
  if (command.type === 'Restore') checkRestore(command);
  for (const { catalog, databases } of [state, replay.past.state]) {
    if (!catalog || holdsContents(catalog.definition)) continue;
    if (isTracked(catalog.definition) || databases.size > 0) throw onlyRecords(catalog.definition);
  }

  const last = replay.now.revision;
  if (last === NO_REVISION) throw catalogNotExist(state.name);
  if (command.type === 'Restore' && (command.revision ?? last) <= last) return yield* restore(command, replay, tools);
  if (command.type === 'Revert' && replay.reverted)
    return yield* revert(command, state, replay, replay.reverted, tools);
  throw invalid(`Catalog ${name} has no revision ${String(command.revision)} yet. Its last is ${last}.`);
}
