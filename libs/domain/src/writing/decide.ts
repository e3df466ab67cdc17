import { needOfCommand } from '../access/needs.js';
import { catalogNotExist } from '../exceptions.js';
import { checkHoldsContents } from '../model/catalog-descriptor.js';
import { isUndoing } from '../restoring/replay.js';
import { undo } from '../restoring/undo.js';
import { checkStorable } from '../text.js';
import { finish, type Work } from '../work.js';
import type { CatalogCommand } from './commands.js';
import { alterCatalog, createCatalog, dropCatalog, removeDescriptor, storeDescriptor } from './decide/catalogs.js';
import { alterDatabase, createDatabase, dropDatabase } from './decide/databases.js';
import type { Decision, DecisionTools } from './decide/decision.js';
import { decideOnObject } from './decide/objects.js';
import { alterPartition, createPartition, dropPartition } from './decide/partitions.js';
import { alterColumnStatistics, alterStatistics } from './decide/statistics.js';
import type { CatalogModificationEvent } from './events.js';
import { drafted } from './evolve.js';
import { isOnObject, objectCommandOf } from './object-command.js';
import type { CatalogState } from './state.js';

/** Returns the events that carry out the command, or throws the `AnnalogError` that refuses it. */
export function decide(command: CatalogCommand, state: CatalogState, tools: DecisionTools): Decision {
  return finish(deciding(command, state, tools));
}

function* deciding(command: CatalogCommand, state: CatalogState, shared: DecisionTools): Work<Decision> {
  const tools = { ...shared, secrets: shared.secrets.within(needOfCommand(state.name, command)) };
  checkStorable(state.name, "the catalog's name");
  checkStorable(command);
  if (command.type === 'CreateCatalog') return createCatalog(command, state, tools);
  if (command.type === 'AlterCatalog') return alterCatalog(command, state, tools);
  if (command.type === 'DropCatalog') return dropCatalog(command, state);
  if (command.type === 'StoreDescriptor') return storeDescriptor(command, state, tools);
  if (command.type === 'RemoveDescriptor') return removeDescriptor(command, state);
  if (isUndoing(command)) return yield* undo(command, state, tools);

  if (!state.catalog) throw catalogNotExist(state.name);
  checkHoldsContents(state.catalog.definition);
  if (isOnObject(command)) return decideOnObject(objectCommandOf(command), state, tools);
  switch (command.type) {
    case 'CreateDatabase':
      return createDatabase(command, state, tools);
    case 'AlterDatabase':
      return alterDatabase(command, state, tools);
    case 'DropDatabase':
      return dropDatabase(command, state);
    case 'CreatePartition':
      return createPartition(command, state, tools);
    case 'AlterPartition':
      return alterPartition(command, state, tools);
    case 'DropPartition':
      return dropPartition(command, state);
    case 'AlterStatistics':
      return alterStatistics(command, state, tools);
    case 'AlterColumnStatistics':
      return alterColumnStatistics(command, state, tools);
  }
}

/**
 * Each command sees the ones before it, and one refusal refuses them all. This is for a part of a commit, such as one
 * statement of a draft or a plan. A whole one takes `decideCommit`.
 */
export function decideInTurn(commands: readonly CatalogCommand[], state: CatalogState, tools: DecisionTools): Decision {
  return finish(decidingInTurn(commands, state, tools));
}

/** `decideOne` takes the place of `decide`. */
export function* decidingInTurn(
  commands: readonly CatalogCommand[],
  state: CatalogState,
  tools: DecisionTools,
  decideOne?: typeof decide,
): Work<Decision> {
  const events: CatalogModificationEvent[] = [];
  const notices: string[] = [];
  let draft = state;
  let decision: Decision | undefined;
  for (const command of commands) {
    if (decision) draft = yield* drafted(draft, decision.events);
    decision = decideOne ? decideOne(command, draft, tools) : yield* deciding(command, draft, tools);
    tools.meter?.(decision);
    // A restore can have more events than a call can have arguments.
    for (const event of decision.events) events.push(event);
    notices.push(...decision.notices);
    yield;
  }
  return { events, notices };
}
