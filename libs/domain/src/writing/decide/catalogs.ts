import { invalid } from '../../errors.js';
import { catalogAlreadyExist, catalogNotExist } from '../../exceptions.js';
import { catalogTypeOf, checkDescriptor, defaultDatabaseOf, LOG_CATALOG_TYPE } from '../../model/catalog-descriptor.js';
import { sameDefinition } from '../../secrets/secret.js';
import { checkObjectName, quoteName } from '../../text.js';
import type { CatalogCommand, Changing } from '../commands.js';
import type { CatalogModificationEvent } from '../events.js';
import type { CatalogEntry, CatalogState } from '../state.js';
import { accept, type Decision, type DecisionTools, onExisting, whenTaken } from './decision.js';
import { alterDescribed, describe } from './described.js';

export function createCatalog(
  command: CatalogCommand<'CreateCatalog'>,
  state: CatalogState,
  tools: DecisionTools,
): Decision {
  checkObjectName('catalog', state.name);
  if (state.catalog) return whenTaken(command, catalogAlreadyExist(state.name));

  const descriptor = describe(command.descriptor, tools.secrets);
  checkDescriptor(descriptor);
  const created = { type: 'CatalogCreated', catalogId: tools.newId(), descriptor } as const;
  return accept(created, ...defaultDatabase(descriptor, state, tools));
}

export function alterCatalog(
  command: CatalogCommand<'AlterCatalog'>,
  state: CatalogState,
  tools: DecisionTools,
): Decision {
  return onCatalog(command, state, ({ id, definition: current }) => {
    const { definition: descriptor, changes } = alterDescribed(current, command.alteration, tools.secrets);
    if (catalogTypeOf(descriptor) !== catalogTypeOf(current)) {
      throw invalid(`The 'type' of catalog ${quoteName(state.name)} cannot change. Create another catalog.`);
    }
    checkDescriptor(descriptor);
    if (sameDefinition(descriptor, current)) return accept();

    const altered = { type: 'CatalogAltered', catalogId: id, descriptor, changes } as const;
    const keepsDefault = defaultDatabaseOf(descriptor) === defaultDatabaseOf(current);
    return keepsDefault ? accept(altered) : accept(altered, ...defaultDatabase(descriptor, state, tools));
  });
}

export function dropCatalog(command: CatalogCommand<'DropCatalog'>, state: CatalogState): Decision {
  return onCatalog(command, state, ({ id }) => accept({ type: 'CatalogDropped', catalogId: id }));
}

function onCatalog(command: Changing, state: CatalogState, decideOn: (catalog: CatalogEntry) => Decision): Decision {
  return onExisting(command, state.catalog, () => catalogNotExist(state.name), decideOn);
}

/** Naming a default database creates it, so that `USE CATALOG` lands somewhere. */
function defaultDatabase(
  descriptor: CatalogEntry['definition'],
  state: CatalogState,
  tools: DecisionTools,
): CatalogModificationEvent[] {
  const name = defaultDatabaseOf(descriptor);
  if (catalogTypeOf(descriptor) !== LOG_CATALOG_TYPE || state.databases.has(name)) return [];
  return [{ type: 'DatabaseCreated', databaseId: tools.newId(), name, database: { options: {} } }];
}
