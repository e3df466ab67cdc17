import { freePorts, LocalServer } from './local-server.js';
import { classpathOf, JAVA_ADVICE } from './maven.js';

const VERSION = '2.3.1.Final';
const ARCHIVE = `io.apicurio:apicurio-registry-app:${VERSION}:all:tar.gz`;

/** A new Schema Registry, Apicurio's, which keeps its subjects in memory. `env.SCHEMA_REGISTRY_URL` is its Confluent API. */
export async function startRegistry() {
  const server = new LocalServer({
    name: 'Registry',
    advice: JAVA_ADVICE,
    ready: /Listening on: http/,
    stopSignal: 'SIGKILL',
  });
  await server.prepare('tar', ['-xzf', await classpathOf(server, 'Registry', [ARCHIVE], { transitive: false })]);
  const [port] = await freePorts(1);
  server.command = [
    'java',
    '-Xmx384m',
    '-XX:+UseSerialGC',
    '-XX:TieredStopAtLevel=1',
    '-Dquarkus.http.host=127.0.0.1',
    `-Dquarkus.http.port=${port}`,
    '-jar',
    `apicurio-registry-app-${VERSION}-runner.jar`,
  ];
  server.env = { SCHEMA_REGISTRY_URL: `http://127.0.0.1:${port}/apis/ccompat/v6` };
  await server.start();
  return server;
}
