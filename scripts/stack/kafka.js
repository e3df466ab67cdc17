import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { freePorts, LocalServer, STACK_FOLDER } from './local-server.js';

const VERSION = '4.1.1';

const ARTIFACTS = [
  ['org.apache.kafka', 'kafka_2.13', VERSION],
  ['org.slf4j', 'slf4j-simple', '1.7.36'],
];

/** Small and quick to start, and quiet but for the line that says it has. */
const JAVA_FLAGS = [
  '-Xmx384m',
  '-XX:+UseSerialGC',
  '-XX:TieredStopAtLevel=1',
  '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
  '-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info',
];

/**
 * A new Kafka of one node, in KRaft mode. `env.KAFKA_BROKERS` is its plaintext listener.
 *
 * @param {object} [options]
 * @param {Record<string, number>} [options.listeners] More ports to serve, by protocol, such as `SASL_SSL`.
 * @param {Record<string, string | number>} [options.properties] More of the broker's settings.
 * @param {string[]} [options.scramUsers] Each as `SCRAM-SHA-512=[name=…,password=…]`.
 */
export async function startKafka({ listeners = {}, properties = {}, scramUsers = [] } = {}) {
  const server = new LocalServer({
    name: 'Kafka',
    advice: 'Install Java 17 or newer and Maven, with "apt-get install default-jdk maven" or "brew install maven".',
    ready: /Kafka Server started/,
    // Its log survives this, and a lone node has nobody to hand its partitions to.
    stopSignal: 'SIGKILL',
  });
  const [port, controllerPort] = await freePorts(2);
  const all = { ...singleNode({ PLAINTEXT: port, ...listeners }, controllerPort), ...properties };
  const lines = Object.entries(all).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(join(server.folder, 'server.properties'), lines.join(''));

  const java = [...JAVA_FLAGS, '-cp', await classpathOf(server)];
  const format = ['format', `--cluster-id=${randomBytes(16).toString('base64url')}`, '--config=server.properties'];
  const users = scramUsers.map((user) => `--add-scram=${user}`);
  await server.prepare('java', [...java, 'kafka.tools.StorageTool', ...format, ...users]);
  server.command = ['java', ...java, 'kafka.Kafka', 'server.properties'];
  server.env = { KAFKA_BROKERS: `127.0.0.1:${port}` };
  await server.start();
  return server;
}

function singleNode(ports, controllerPort) {
  const addresses = Object.entries(ports).map(([protocol, port]) => `${protocol}://127.0.0.1:${port}`);
  const protocols = Object.keys(ports).map((protocol) => `${protocol}:${protocol}`);
  return {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'log.dirs': 'data',
    'controller.quorum.voters': `1@127.0.0.1:${controllerPort}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: [...addresses, `CONTROLLER://127.0.0.1:${controllerPort}`].join(),
    'advertised.listeners': addresses.join(),
    'listener.security.protocol.map': [...protocols, 'CONTROLLER:PLAINTEXT'].join(),
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'group.initial.rebalance.delay.ms': 0,
    // As in most production clusters, so that nothing comes to rely on it.
    'auto.create.topics.enable': false,
    // The default takes a third of the heap.
    'log.cleaner.dedupe.buffer.size': 4 * 1024 * 1024,
    // After a kill, the controller admits the broker again only once its old session has run out.
    'broker.heartbeat.interval.ms': 500,
    'broker.session.timeout.ms': 4000,
  };
}

/** Maven keeps the jars in its own repository, and is asked again only if one has gone. */
async function classpathOf(server) {
  const cache = join(STACK_FOLDER, `kafka-${VERSION}.classpath`);
  const cached = existsSync(cache) ? readFileSync(cache, 'utf8') : '';
  if (cached.split(delimiter).every((jar) => existsSync(jar))) return cached;

  console.error(`Fetching Kafka ${VERSION} with Maven…`);
  writeFileSync(join(server.folder, 'pom.xml'), pomOf(ARTIFACTS));
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
  await server.prepare('mvn', ['--batch-mode', '--quiet', goal, '-DincludeScope=runtime', '-Dmdep.outputFile=jars']);
  const classpath = readFileSync(join(server.folder, 'jars'), 'utf8');
  mkdirSync(STACK_FOLDER, { recursive: true });
  writeFileSync(cache, classpath);
  return classpath;
}

function pomOf(artifacts) {
  const name = ([group, id, version]) =>
    `<groupId>${group}</groupId><artifactId>${id}</artifactId><version>${version}</version>`;
  const dependencies = artifacts.map((artifact) => `<dependency>${name(artifact)}</dependency>`).join('');
  const own = name(['annalog', 'stack', '1']);
  return `<project><modelVersion>4.0.0</modelVersion>${own}<dependencies>${dependencies}</dependencies></project>`;
}
