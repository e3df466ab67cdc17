import type { Dataset, NamePart } from './dataset.js';
import { namespacesOf, withoutUser } from './servers.js';

export interface Dialect {
  /** OpenLineage's. */
  readonly scheme: string;
  readonly port?: number;
  /** Absent where a database holds its tables directly. */
  readonly defaultSchema?: (parameters: ReadonlyMap<string, string>) => string | undefined;
  /** What the server makes of a name that has no quotes. */
  readonly fold?: (name: string) => string;
  readonly ignoresCase?: boolean;
}

export const MYSQL: Dialect = { scheme: 'mysql', port: 3306 };
export const POSTGRES: Dialect = {
  scheme: 'postgres',
  port: 5432,
  defaultSchema: (parameters) => parameters.get('currentschema')?.split(/,|%2c/i, 1)[0] ?? 'public',
  fold: (name) => name.toLowerCase(),
};
export const SQL_SERVER: Dialect = { scheme: 'mssql', port: 1433, defaultSchema: () => 'dbo', ignoresCase: true };
export const ORACLE: Dialect = {
  scheme: 'oracle',
  port: 1521,
  defaultSchema: (parameters) => parameters.get('user'),
  fold: (name) => name.toUpperCase(),
};
export const DB2: Dialect = {
  scheme: 'db2',
  port: 50000,
  defaultSchema: (parameters) => parameters.get('currentschema') ?? parameters.get('user'),
  fold: (name) => name.toUpperCase(),
};

/** By the word after `jdbc:`. */
const DIALECTS = new Map<string, Dialect>([
  ['mysql', MYSQL],
  ['mariadb', MYSQL],
  ['postgresql', POSTGRES],
  ['sqlserver', SQL_SERVER],
  ['oracle', ORACLE],
  ['db2', DB2],
  ['hive2', { scheme: 'hive', port: 10000, ignoresCase: true }],
  ['clickhouse', { scheme: 'clickhouse', port: 8123 }],
]);

export function hasSchemas(namespace: string): boolean {
  return [...DIALECTS.values()].some(
    ({ scheme, defaultSchema }) => defaultSchema && namespace.startsWith(`${scheme}:`),
  );
}

export interface JdbcAddress {
  readonly dialect: Dialect;
  readonly namespaces: readonly string[];
  readonly database?: string;
  /** By their keys in lower case. */
  readonly parameters: ReadonlyMap<string, string>;
}

export function parseJdbcUrl(url: string): JdbcAddress {
  const [, driver = '', rest = url] = /^jdbc:(\w+):(.*)$/is.exec(url) ?? [];
  const dialect = DIALECTS.get(driver.toLowerCase()) ?? { scheme: driver.toLowerCase() || 'jdbc' };
  const [address = '', ...pairs] = rest.split(/[?&;]|:(?=\w{1,64}=)/);
  const parameters = new Map(
    pairs.map((pair) => {
      const [key = '', value = ''] = pair.split('=', 2);
      return [key.trim().toLowerCase(), value.trim()];
    }),
  );
  const [servers, path] = dialect === ORACLE ? splitOracle(rest) : splitAddress(address);
  // `jdbc:postgresql:shop` and `jdbc:sqlite:/data/shop.db` name no server, and a placeholder may be a whole URL.
  const isLocal = driver !== '' && dialect !== ORACLE && !address.includes('//');
  const database = parameters.get('databasename') ?? parameters.get('database') ?? (isLocal ? address : path);
  const namespaces = namespacesOf(dialect.scheme, isLocal ? 'localhost' : servers, dialect.port);
  return { dialect, namespaces, database: database === '' ? undefined : database, parameters };
}

function splitAddress(address: string): [servers: string, database: string] {
  const [servers = '', database = ''] = withoutUser(address.replace(/^[\w:]*\/\//, '')).split('/');
  return [servers, database];
}

/** `@host:port:sid`, `@//host:port/service`, or a TNS descriptor. */
function splitOracle(address: string): [servers: string, database: string] {
  const entry = (key: string): string | undefined =>
    new RegExp(`\\((?:${key}) ?= ?([^()\\s]+)`, 'i').exec(address)?.[1];
  const host = entry('host');
  if (host) return [`${host}:${entry('port') ?? ORACLE.port}`, entry('service_name|sid')?.toUpperCase() ?? ''];
  const [plain = ''] = withoutUser(address.split('?', 1)[0] ?? '').split(';', 1);
  const [, servers = plain, service = ''] =
    /^(?:\w*:?\/\/)?([^:/]+(?::\d+)?)[:/]([^:/]*\D[^:/]*)$/.exec(plain.slice(0, 512)) ?? [];
  return [servers, service.toUpperCase()];
}

/** `table` is as a statement would write it, so it may have a schema and quotes. */
export function jdbcTable(url: string, table: string, given: { schema?: string; user?: string }): Dataset {
  const { dialect, namespaces, database, parameters } = parseJdbcUrl(url);
  const part = (text: string): NamePart => ({ text, ignoresCase: dialect.ignoresCase });
  const identifier = (written: string): string =>
    /^["`[]/.test(written) ? written.slice(1, -1) : (dialect.fold?.(written) ?? written);
  const [name = table, ...outer] = (table.match(/"[^"]{1,256}"|`[^`]{1,256}`|\[[^\]]{1,256}\]|[^.\s]+/g) ?? [])
    .map(identifier)
    .toReversed();
  const settings = given.user === undefined ? parameters : new Map([...parameters, ['user', given.user]]);
  const schema = given.schema ?? dialect.defaultSchema?.(settings);
  const qualifiers = dialect.defaultSchema
    ? [outer[1] ?? database, outer[0] ?? (schema === undefined ? undefined : identifier(schema))]
    : [...outer.slice(1, 2), outer[0] ?? database];
  return { store: 'table', namespaces, qualifiers: qualifiers.map((text) => part(text ?? '')), names: [part(name)] };
}
