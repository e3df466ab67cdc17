import { invalid } from '../../errors.js';
import { databaseNotExist, tableAlreadyExist, tableNotExist } from '../../exceptions.js';
import type { ObjectPath } from '../../model/object-path.js';
import { isChangeList } from '../../model/options.js';
import { type CatalogBaseTable, partitionKeysOf } from '../../model/table.js';
import { sameDefinition, type StoredText } from '../../secrets/secret.js';
import { checkObjectName, quoteName } from '../../text.js';
import type { CatalogCommand, Changing, OfTable } from '../commands.js';
import { changeTable } from '../schema/change-table.js';
import { defineTable } from '../schema/define-table.js';
import { SchemaContext } from '../schema/schema-context.js';
import { type CatalogState, findTable, ofKind, type TableState } from '../state.js';
import { accept, type Decision, type DecisionTools, onExisting, whenTaken } from './decision.js';

export function createTable(
  command: CatalogCommand<'CreateTable'>,
  state: CatalogState,
  tools: DecisionTools,
): Decision {
  const { path } = command;
  checkObjectName('table', path.name);
  // As in Flink, IF NOT EXISTS does not excuse a bad definition.
  const context = new SchemaContext(tools, state, path.database);
  const table = defineTable(command.table, context);

  if (!state.databases.has(path.database)) throw databaseNotExist(state.name, path.database);
  if (findTable(state, path)) return whenTaken(command, tableAlreadyExist(state.name, path));
  return { events: [{ type: 'TableCreated', tableId: tools.newId(), path, table }], notices: context.notices };
}

export function alterTable(command: CatalogCommand<'AlterTable'>, state: CatalogState, tools: DecisionTools): Decision {
  const { path, alteration } = command;
  return onTable(command, state, (current) => {
    const context = new SchemaContext(tools, state, path.database);
    const { table, changes } = isChangeList(alteration)
      ? changeTable(current.definition, alteration, context)
      : { table: defineTable(alteration, context, current.definition), changes: undefined };

    checkReplaceable(path, current, table);
    if (sameDefinition(table, current.definition)) return accept();
    return { events: [{ type: 'TableAltered', tableId: current.id, path, table, changes }], notices: context.notices };
  });
}

export function renameTable(command: CatalogCommand<'RenameTable'>, state: CatalogState): Decision {
  const { path: from, newName } = command;
  checkObjectName('table', newName);
  return onTable(command, state, ({ id, definition }) => {
    const to = { database: from.database, name: newName };
    if (findTable(state, to)) throw tableAlreadyExist(state.name, to);
    return accept({ type: 'TableRenamed', tableId: id, kind: definition.kind, from, to });
  });
}

export function dropTable(command: CatalogCommand<'DropTable'>, state: CatalogState): Decision {
  return onTable(command, state, ({ id, definition }) =>
    accept({ type: 'TableDropped', tableId: id, path: command.path, kind: definition.kind }),
  );
}

export function onTable(
  command: Changing & OfTable,
  state: CatalogState,
  decideOn: (table: TableState) => Decision,
): Decision {
  const { path, kind } = command;
  const found = ofKind(findTable(state, path), kind);
  return onExisting(command, found, () => tableNotExist(state.name, path), decideOn);
}

function checkReplaceable(path: ObjectPath, current: TableState, next: CatalogBaseTable<StoredText>): void {
  const name = quoteName(path.name);
  if (next.kind !== current.definition.kind) {
    throw invalid(`${name} is a ${current.definition.kind} and cannot become a ${next.kind}. Drop it first.`);
  }
  if (current.partitions.size > 0 && !sameDefinition(partitionKeysOf(next), partitionKeysOf(current.definition))) {
    throw invalid(`The partition keys of ${name} cannot change while it has partitions. Drop those first.`);
  }
}
