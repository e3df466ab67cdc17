import type { Options } from '../model/options.js';
import { type StoredText, visibleText } from '../secrets/secret.js';
import { HiddenBlanks, holdsHiddenBlank } from './blanks.js';
import type { Dataset, NamePart } from './dataset.js';
import { DB2, type Dialect, jdbcTable, MYSQL, ORACLE, parseJdbcUrl, POSTGRES, SQL_SERVER } from './jdbc-tables.js';
import { namespacesOf, withoutUser } from './servers.js';

const LOCATING_OPTIONS = [
  ...['connector', 'topic', 'topic-pattern', 'properties.bootstrap.servers', 'path'],
  ...['url', 'username', 'hostname', 'port', 'database-name', 'schema', 'schema-name', 'table-name'],
  ...['uri', 'hosts', 'database', 'collection', 'index'],
] as const;

/** The first of these options that is set. */
type Option = (...keys: (typeof LOCATING_OPTIONS)[number][]) => string | undefined;

const CDC_DIALECTS = new Map<string, Dialect>([
  ['mysql-cdc', MYSQL],
  ['postgres-cdc', POSTGRES],
  ['sqlserver-cdc', SQL_SERVER],
  ['oracle-cdc', ORACLE],
  ['db2-cdc', DB2],
]);

/** Each option that holds a dataset's own name, with the least that makes it count. */
const NAMING_OPTIONS = new Map<string, readonly Options[]>([
  ['topic', [{ connector: 'kafka' }]],
  ['topic-pattern', [{ connector: 'kafka' }]],
  ['table-name', [{ connector: 'jdbc', url: 'jdbc:mysql:' }, { connector: 'mysql-cdc' }]],
  ['path', [{ connector: 'filesystem' }]],
  ['collection', [{ connector: 'mongodb', database: 'any' }]],
  ['index', [{ connector: 'elasticsearch' }]],
]);

/** File systems that are one under several schemes, with their default ports. */
const FILE_SYSTEMS = new Map<string, readonly [scheme: string, port?: number]>([
  ['s3a', ['s3']],
  ['s3n', ['s3']],
  ['s3p', ['s3']],
  ['abfs', ['abfss']],
  ['wasb', ['wasbs']],
  ['hdfs', ['hdfs', 8020]],
]);

/**
 * The topic, database table or path that a table's options point at. There is none for a view, or for a connector
 * such as `datagen`. Secrets are read as masked, so the result holds none.
 */
export function datasetOf({ options }: { readonly options: Options<StoredText> }): Dataset | undefined {
  const blanks = new HiddenBlanks();
  const option: Option = (...keys) =>
    keys.map((key) => blanks.hide(visibleText(options[key] ?? '').trim())).find((value) => value !== '');
  const dataset = locate(option('connector')?.toLowerCase() ?? '', option);
  const show = (part: NamePart): NamePart => ({ ...part, text: blanks.show(part.text) });
  return (
    dataset && {
      store: dataset.store,
      namespaces: dataset.namespaces.map((namespace) => blanks.show(namespace)).sort(),
      qualifiers: dataset.qualifiers.map(show),
      names: dataset.names.map(show),
    }
  );
}

/** Whether an option has any bearing on `datasetOf`. */
export function mayLocateDataset(key: string): boolean {
  return LOCATING_OPTIONS.some((locating) => locating === key);
}

/** For an index, which sees an option before it knows the connector: the datasets that this one option may name. */
export function datasetsNamedBy(key: string, value: string): Dataset[] {
  const others = NAMING_OPTIONS.get(key) ?? [];
  return others.flatMap((options) => datasetOf({ options: { ...options, [key]: value } }) ?? []);
}

function locate(connector: string, option: Option): Dataset | undefined {
  if (connector.includes('kafka')) return topics(option);
  if (connector.startsWith('mongodb')) return collection(option);
  if (/^(?:elastic|open)search/.test(connector)) return searchIndex(option);
  const [url, table, path] = [option('url'), option('table-name'), option('path')];
  const captured = CDC_DIALECTS.get(connector);
  if (table && captured) return capturedTable(captured, table, option);
  if (table && url && (connector === 'jdbc' || /^jdbc:/i.test(url))) {
    return jdbcTable(url, table, { schema: option('schema'), user: option('username') });
  }
  return path && /^(?:filesystem|hudi|paimon|delta|hdfs)/.test(connector) ? folder(path) : undefined;
}

function topics(option: Option): Dataset | undefined {
  const listed = new Set(option('topic')?.split(/[;,\s]+/));
  listed.delete('');
  const pattern = option('topic-pattern');
  const names: NamePart[] = [...listed].sort().map((text) => ({ text }));
  if (names.length === 0 && pattern) names.push({ text: pattern, isPattern: true });
  const namespaces = namespacesOf('kafka', option('properties.bootstrap.servers') ?? '', 9092);
  return names.length > 0 ? { store: 'topic', namespaces, qualifiers: [], names } : undefined;
}

/** Flink CDC gives these names to Debezium, which takes each as a regular expression and ignores case. */
function capturedTable(dialect: Dialect, table: string, option: Option): Dataset {
  const part = (text = ''): NamePart => ({ text, isPattern: /[\\[(*+?|]/.test(text) || undefined, ignoresCase: true });
  const [, schema = option('schema-name'), name = table] = /^(\w+)\\?\.(\w.*)$/s.exec(table) ?? [];
  const [url, port] = [option('url'), option('port')];
  const host = option('hostname');
  const namespaces =
    url && !host
      ? parseJdbcUrl(url).namespaces
      : namespacesOf(dialect.scheme, host && port ? `${host}:${port}` : (host ?? ''), dialect.port);
  const database = option('database-name');
  const qualifiers = dialect.defaultSchema ? [database, schema ?? dialect.defaultSchema(new Map())] : [database];
  return { store: 'table', namespaces, qualifiers: qualifiers.map(part), names: [part(name)] };
}

function collection(option: Option): Dataset | undefined {
  const [database, name] = [option('database'), option('collection')];
  if (!database || !name) return undefined;
  const [address = ''] = (option('hosts', 'uri') ?? '').replace(/^[\w+]+:\/\//, '').split('?', 1);
  const namespaces = namespacesOf('mongodb', withoutUser(address), 27017);
  return { store: 'collection', namespaces, qualifiers: [{ text: database }], names: [{ text: name }] };
}

function searchIndex(option: Option): Dataset | undefined {
  const text = option('index');
  const namespaces = namespacesOf('elasticsearch', option('hosts') ?? '', 9200);
  return text ? { store: 'index', namespaces, qualifiers: [], names: [{ text }] } : undefined;
}

function folder(path: string): Dataset {
  const [, written = 'file', authority = '', rest = path] = /^(\w{2,}):(?:\/\/([^/]*))?(.*)$/s.exec(path) ?? [];
  const [scheme, port] = FILE_SYSTEMS.get(written.toLowerCase()) ?? [written.toLowerCase()];
  const isLocal = scheme === 'file';
  // `file://${DIR}/bids` has no host: the placeholder starts its path.
  const local = holdsHiddenBlank(authority) ? authority + rest : rest;
  const segments: string[] = [];
  for (const segment of (isLocal ? local : rest).split('/')) {
    if (segment === '..' && (segments.at(-1) ?? '..') !== '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  const text = (isLocal && local.startsWith('/') ? '/' : '') + segments.join('/');
  // Before Azure's `@` is a container, and before any other a user.
  const container = /^(?:abfss|wasbs)$/.test(scheme) ? authority.slice(0, authority.indexOf('@') + 1) : '';
  const namespaces = isLocal
    ? ['file']
    : namespacesOf(scheme, authority, port).map((namespace) => namespace.replace('://', () => `://${container}`));
  return { store: 'path', namespaces, qualifiers: [], names: [{ text: text || '/' }] };
}
