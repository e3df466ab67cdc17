import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL, URL } from 'node:url';
import { freePorts, LocalServer } from './local-server.js';
import { classpathOf, JAVA_ADVICE } from './maven.js';

const VERSION = '2.3.10';

/** Named one by one: Hive's own list is ten times as large, and part of it is not on Maven Central. */
const ARTIFACTS = [
  ...['metastore', 'common', 'serde'].map((name) => `org.apache.hive:hive-${name}:${VERSION}`),
  ...['common', '0.23'].map((name) => `org.apache.hive.shims:hive-shims-${name}:${VERSION}`),
  `org.apache.hive:hive-exec:${VERSION}:core`,
  'org.apache.hive:hive-storage-api:2.8.1',
  ...['api', 'runtime'].map((name) => `org.apache.hadoop:hadoop-client-${name}:3.4.2`),
  'org.apache.avro:avro:1.11.4',
  'org.apache.thrift:libthrift:0.16.0',
  'org.apache.thrift:libfb303:0.9.3',
  'org.datanucleus:datanucleus-api-jdo:4.2.4',
  'org.datanucleus:datanucleus-core:4.1.17',
  'org.datanucleus:datanucleus-rdbms:4.1.19',
  'org.datanucleus:javax.jdo:3.2.0-m3',
  'javax.transaction:transaction-api:1.1',
  ...['derby', 'derbyshared', 'derbytools'].map((name) => `org.apache.derby:${name}:10.16.1.1`),
  'org.postgresql:postgresql:42.7.4',
  'com.zaxxer:HikariCP:2.5.1',
  'com.google.guava:guava:14.0.1',
  'commons-cli:commons-cli:1.10.0',
  'commons-codec:commons-codec:1.19.0',
  'commons-dbcp:commons-dbcp:1.4',
  'commons-pool:commons-pool:1.5.4',
  'commons-io:commons-io:2.21.0',
  'commons-lang:commons-lang:2.6',
  'org.apache.commons:commons-lang3:3.19.0',
  'org.antlr:antlr-runtime:3.5.2',
  'javolution:javolution:5.5.1',
  'joda-time:joda-time:2.14.0',
  ...['core', 'databind', 'annotations'].map((name) => `com.fasterxml.jackson.core:jackson-${name}:2.18.2`),
  ...['slf4j-api', 'jcl-over-slf4j'].map((name) => `org.slf4j:${name}:2.0.17`),
  ...['api', 'core', '1.2-api', 'slf4j2-impl'].map((name) => `org.apache.logging.log4j:log4j-${name}:2.24.3`),
];

const OWN_CLASSES = ['HiveAuthUtils', 'ForklessFileSystem'].map((name) =>
  fileURLToPath(new URL(`hive/${name}.java`, import.meta.url)),
);

/** They reach into `java.net.URI`. */
const FOR_SERDES = '--add-opens=java.base/java.net=ALL-UNNAMED';
const QUICK_TO_START = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];
const FAST_ONCE_WARM = ['-Xmx2g', '-XX:+UseParallelGC'];

const LOGGING = {
  'appender.out.type': 'Console',
  'appender.out.name': 'out',
  'rootLogger.level': 'warn',
  'rootLogger.appenderRef.out.ref': 'out',
  // It logs a stack trace for every lookup that finds nothing.
  'logger.handler.name': 'org.apache.hadoop.hive.metastore.RetryingHMSHandler',
  'logger.handler.level': 'off',
};

const IN_MEMORY = {
  'javax.jdo.option.ConnectionURL': 'jdbc:derby:memory:metastore;create=true',
  'datanucleus.schema.autoCreateAll': true,
};

/**
 * A new Hive Metastore. `env.HIVE_METASTORE_URI` is its address, `env.HIVE_CONF_DIR` has a `hive-site.xml` for
 * clients, and `env.HIVE_CLASSPATH` has its jars.
 *
 * @param {object} [options]
 * @param {string} [options.postgresUrl] An empty database to keep its data in. It is then set up to be measured, with
 *   a large heap and the optimising compiler. Without one it is set up to start quickly, and keeps its data in memory.
 */
export async function startHive({ postgresUrl = process.env.HIVE_POSTGRES_URL } = {}) {
  const server = new LocalServer({
    name: 'Hive',
    advice: JAVA_ADVICE,
    ready: /The metastore is listening/,
    stopSignal: 'SIGKILL',
  });
  const jars = await classpathOf(server, 'Hive', ARTIFACTS, { transitive: false });
  const javacFlags = QUICK_TO_START.map((flag) => `-J${flag}`);
  await server.prepare('javac', [...javacFlags, '-proc:none', '-cp', jars, '-d', 'own', ...OWN_CLASSES]);
  for (const name of ['log4j2', 'hive-log4j2']) writeProperties(join(server.folder, `own/${name}.properties`), LOGGING);
  const classpath = ['own', jars].join(delimiter);

  writeSite(join(server.folder, 'own'), {
    'hive.async.log.enabled': false,
    'hive.metastore.schema.verification': false,
    'hive.metastore.warehouse.dir': pathToFileURL(join(server.folder, 'warehouse')).href,
    'hive.warehouse.subdir.inherit.perms': false,
    'fs.file.impl': 'annalog.stack.ForklessFileSystem',
    'datanucleus.connectionPoolingType': 'HikariCP',
    ...(postgresUrl ? await prepareSchema(server, classpath, new URL(postgresUrl)) : IN_MEMORY),
  });

  const [port] = await freePorts(1);
  const uri = `thrift://127.0.0.1:${port}`;
  const clientFolder = join(server.folder, 'client');
  writeSite(clientFolder, { 'hive.metastore.uris': uri });
  const flags = [FOR_SERDES, ...(postgresUrl ? FAST_ONCE_WARM : QUICK_TO_START)];
  server.command = ['java', ...flags, '-cp', classpath, 'org.apache.hadoop.hive.metastore.HiveMetaStore', '-p', port];
  server.env = { HIVE_METASTORE_URI: uri, HIVE_CONF_DIR: clientFolder, HIVE_CLASSPATH: jars };
  await server.start();
  return server;
}

/** The jars have no schema scripts, so the tables are made from their mapping. It returns the metastore's settings. */
async function prepareSchema(server, classpath, url) {
  const connection = (prefix) => ({
    [`${prefix}ConnectionURL`]: `jdbc:postgresql://${url.host}${url.pathname}`,
    [`${prefix}ConnectionDriverName`]: 'org.postgresql.Driver',
    [`${prefix}ConnectionUserName`]: decodeURIComponent(url.username),
    [`${prefix}ConnectionPassword`]: decodeURIComponent(url.password),
  });
  writeProperties(join(server.folder, 'schema.properties'), {
    ...connection('datanucleus.'),
    'datanucleus.identifierFactory': 'datanucleus1',
    'datanucleus.rdbms.useLegacyNativeValueStrategy': true,
    'datanucleus.schema.autoCreateAll': true,
  });
  const jar = classpath.split(delimiter).find((path) => path.endsWith(`hive-metastore-${VERSION}.jar`));
  await server.prepare('jar', ['--extract', '--file', jar, 'package.jdo']);
  const tool = ['org.datanucleus.store.schema.SchemaTool', '-create', '-api', 'JDO', '-props', 'schema.properties'];
  await server.prepare('java', [...QUICK_TO_START, '-cp', classpath, ...tool, 'package.jdo']);
  return { ...connection('javax.jdo.option.'), 'datanucleus.connectionPool.maxPoolSize': 40 };
}

function writeProperties(file, properties) {
  const lines = Object.entries(properties).map(([key, value]) => `${key}=${String(value).replaceAll('\\', '\\\\')}\n`);
  writeFileSync(file, lines.join(''));
}

function writeSite(folder, settings) {
  const escape = (value) => String(value).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const properties = Object.entries(settings).map(
    ([name, value]) => `  <property><name>${name}</name><value>${escape(value)}</value></property>\n`,
  );
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'hive-site.xml'), `<configuration>\n${properties.join('')}</configuration>\n`);
}
