import type { Rights } from '../../access/rights.js';
import { same } from '../../diff/same.js';
import { invalid, unsupported } from '../../errors.js';
import { catalogNotExist, databaseNotExist } from '../../exceptions.js';
import { storedPath } from '../../kinds.js';
import { isFlinkOnly, isRecorded } from '../../model/catalog-descriptor.js';
import type { TableInput } from '../../model/table.js';
import { replaceReferences } from '../../secrets/references.js';
import { SecretKeeper } from '../../secrets/secret-keeper.js';
import { MASK, type StoredText } from '../../secrets/secret.js';
import { checkObjectName, checkStorable, quoteName } from '../../text.js';
import type { CatalogCommand } from '../commands.js';
import { eventOf } from '../object-change.js';
import { isOnObject, type ObjectCommand, objectCommandOf } from '../object-command.js';
import { lenientAnalyser, vouchedTable } from '../schema/foreign-tables.js';
import { SchemaContext } from '../schema/schema-context.js';
import { type CatalogState, emptyCatalog, findObject, ofKind } from '../state.js';
import { dropDatabase } from './databases.js';
import { accept, type Decision, type DecisionTools } from './decision.js';
import { describe } from './described.js';
import { decideOnObject, defineObject } from './objects.js';

/**
 * Keeps only the mask of a secret. A JDBC catalog copies its login into every table, where a narrower right could
 * reveal it. A reference is masked too, since anyone who can write to the other catalog could have put it there.
 */
class MasksOnly extends SecretKeeper {
  override protect(_place: string, text: string, masked: string | undefined): StoredText {
    return replaceReferences(masked ?? text, () => MASK);
  }

  override protectOption(key: string, value: string): StoredText {
    return this.protect(key, value, this.policy.conceal(key, value));
  }
}

/** The server reads a tracked catalog itself, so a mere writer has nothing to tell it, and could only forge its history. */
export function checkMayRecord({ name, catalog }: CatalogState, rights: Rights | undefined): void {
  if (!catalog) throw catalogNotExist(name);
  if (!isRecorded(catalog.definition)) {
    throw unsupported(`Catalog ${quoteName(name)} is neither tracked nor of a type that only Flink can open.`);
  }
  if (!isFlinkOnly(catalog.definition)) rights?.require({ right: 'admin', catalog: name }, 'To write its record');
}

/**
 * The events that bring a record up to date with one fact about a catalog outside the log. A creation says "this is
 * there, so defined", whatever the record had under that name. Only what cannot be stored is refused.
 */
export function decideObserved(command: CatalogCommand, state: CatalogState, given: DecisionTools): Decision {
  checkStorable(command, 'its definition');
  const secrets = new MasksOnly(given.secrets.policy, given.secrets.vault);
  const tools = { ...given, secrets, analyser: lenientAnalyser(given.analyser) };
  if (command.type === 'CreateDatabase') return recordDatabase(command, state, tools);
  if (command.type === 'DropDatabase') return dropDatabase(command, state);
  const onObject = isOnObject(command) ? objectCommandOf(command) : undefined;
  if (!onObject || onObject.verb === 'Alter') {
    throw invalid(`A record takes the creations, renames and drops of databases and objects, and no ${command.type}.`);
  }
  return onObject.verb === 'Create' ? recordObject(onObject, state, tools) : decideOnObject(onObject, state, tools);
}

function recordDatabase(
  { name, database: input }: CatalogCommand<'CreateDatabase'>,
  state: CatalogState,
  tools: DecisionTools,
): Decision {
  checkObjectName('database', name);
  const [database, current] = [describe(input, tools.secrets), state.databases.get(name)];
  if (!current) return accept({ type: 'DatabaseCreated', databaseId: tools.newId(), name, database });
  if (same(database, current.definition)) return accept();
  return accept({ type: 'DatabaseAltered', databaseId: current.id, name, database });
}

function recordObject(
  { kind, path: given, input }: Extract<ObjectCommand, { verb: 'Create' }>,
  state: CatalogState,
  tools: DecisionTools,
): Decision {
  const path = storedPath(kind, given);
  checkObjectName(kind, path.name);
  if (!state.databases.has(path.database)) throw databaseNotExist(state.name, path.database);
  // With no functions in sight, the same definition is stored alike whatever else has been recorded.
  const context = new SchemaContext(tools, emptyCatalog(''), '');
  const definition = defineObject(kind, kind === 'table' ? vouchedTable(input as TableInput) : input, context);
  const current = findObject(state, kind, path);
  if (current && same(definition, current.definition)) return accept();

  const kept = ofKind(current, 'kind' in definition ? definition.kind : undefined);
  if (kept) return accept(eventOf({ kind, verb: 'Altered', id: kept.id, path, definition }));
  const dropped = current ? decideOnObject({ kind, verb: 'Drop', path }, state, tools).events : [];
  return accept(...dropped, eventOf({ kind, verb: 'Created', id: tools.newId(), path, definition }));
}
