import type { Described, DescribedChange, TableChange, TableInput } from '#domain';
import type { IntervalLength } from '../expressions/time-literals.js';

/** The parts that are left out are the session's current ones. */
export interface DatabaseName {
  readonly catalog?: string;
  readonly database?: string;
}

export interface ObjectName extends DatabaseName {
  readonly name: string;
}

/** Where in the script each column that a statement names is written. */
export type ColumnOffsets = ReadonlyMap<string, number>;

/** The `[NOT] LIKE` or `ILIKE` of a SHOW. */
export type NameFilter = (name: string) => boolean;

/** The T of `FOR SYSTEM_TIME AS OF T`. */
export interface TimeReference {
  /** The text of a TIMESTAMP literal. Without one, it is the current time. */
  readonly timestamp?: string;
  readonly shifts: readonly IntervalLength[];
  readonly offset: number;
}

interface WriteFields {
  createCatalog: { catalog: string; descriptor: Described; ifNotExists: boolean };
  alterCatalog: { catalog: string; changes: readonly DescribedChange[] };
  dropCatalog: { catalog: string; ifExists: boolean };
  createDatabase: DatabaseName & { definition: Described; ifNotExists: boolean };
  alterDatabase: DatabaseName & { changes: readonly DescribedChange[] };
  dropDatabase: DatabaseName & { ifExists: boolean; cascade: boolean };
  createTable: ObjectName & { table: TableInput; ifNotExists: boolean; columnOffsets: ColumnOffsets };
  alterTable: ObjectName & { changes: readonly TableChange[]; ifExists: boolean; columnOffsets: ColumnOffsets };
  renameTable: ObjectName & { newName: string; ifExists: boolean };
  dropTable: ObjectName & { ifExists: boolean };
}

interface ReadFields {
  showCurrent: { of: 'CATALOG' | 'DATABASE' };
  showCatalogs: { filter: NameFilter };
  showDatabases: { catalog?: string; filter: NameFilter };
  showTables: DatabaseName & { of: 'TABLES' | 'VIEWS'; filter: NameFilter };
  /** DESCRIBE and SHOW COLUMNS. */
  describeTable: ObjectName & { filter: NameFilter };
  describeCatalog: { catalog: string; extended: boolean };
  showCreateTable: ObjectName & { of: 'TABLE' | 'VIEW' };
  showCreateCatalog: { catalog: string };
  showHistory:
    | { of: 'CATALOG'; catalog: string }
    | (DatabaseName & { of: 'DATABASE' })
    | (ObjectName & { of: 'TABLE' | 'VIEW' | 'FUNCTION' });
}

interface SessionFields {
  useCatalog: { catalog: string };
  useDatabase: DatabaseName;
  set: { key: string; value: string };
  /** Without a key, it resets them all. */
  reset: { key?: string };
  showSettings: object;
}

type Tagged<Fields, Kind extends keyof Fields> = { [K in Kind]: Readonly<{ kind: K } & Fields[K]> }[Kind];

export type WriteStatement<Kind extends keyof WriteFields = keyof WriteFields> = Tagged<WriteFields, Kind>;
export type ReadStatement<Kind extends keyof ReadFields = keyof ReadFields> = Tagged<ReadFields, Kind>;
export type SessionStatement = Tagged<SessionFields, keyof SessionFields>;

/** A statement, by what it acts on. */
export type Statement =
  | { readonly kind: 'write'; readonly write: WriteStatement }
  | { readonly kind: 'read'; readonly read: ReadStatement; readonly asOf?: TimeReference }
  | { readonly kind: 'session'; readonly change: SessionStatement }
  /** One that only Flink can run. `opening` is its first words. */
  | { readonly kind: 'job'; readonly opening: string };

/** A statement, and where its text starts and ends. */
export interface ScriptStatement {
  readonly statement: Statement;
  readonly start: number;
  readonly end: number;
}
