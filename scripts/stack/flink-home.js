import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { ROOT, STACK_FOLDER } from './local-server.js';
import { classpathOf } from './maven.js';

const VERSION = '2.2.1';

/** What is added to Flink, by its folder there. Each comes from Maven Central, without its dependencies. */
const JARS = {
  opt: [`org.apache.flink:flink-sql-gateway:${VERSION}`],
  lib: [
    'org.apache.flink:flink-sql-connector-kafka:5.0.0-2.2',
    'org.apache.flink:flink-sql-avro-confluent-registry:2.2.0',
    'org.apache.flink:flink-connector-jdbc-core:4.0.0-2.0',
    'org.apache.flink:flink-connector-jdbc-postgres:4.0.0-2.0',
    'org.postgresql:postgresql:42.7.4',
    // Paimon needs Hadoop's classes, even on a local disk.
    'org.apache.paimon:paimon-flink-2.2:2.1.0',
    'org.apache.hadoop:hadoop-client-api:3.3.6',
    'org.apache.hadoop:hadoop-client-runtime:3.3.6',
    'commons-logging:commons-logging:1.2',
  ],
};

/**
 * Apache's two packages hold Flink's own scripts and jars. The rest is what PyFlink's Table API imports: only functions
 * written in Python need its other dependencies, which are ten times as many.
 */
const PYTHON_PACKAGES = [
  `apache-flink==${VERSION}`,
  `apache-flink-libraries==${VERSION}`,
  'py4j==0.10.9.7',
  'cloudpickle==3.1.1',
  'packaging==25.0',
  'python-dateutil==2.9.0.post0',
  'pytz==2025.2',
  'ruamel.yaml==0.18.15',
  'six==1.17.0',
  'typing-extensions==4.15.0',
];

export const FLINK_ADVICE =
  'Install Java 17, Maven and Python 3.9 or newer, with "apt-get install default-jdk maven python3-pip".';

/**
 * Makes the server's folder a Flink installation that has the plugin, the gateway and the connectors. What it has to
 * fetch or build for that is kept under `.stack`. It returns the folder of the Python packages.
 *
 * @param {import('./local-server.js').LocalServer} server
 */
export async function installFlink(server) {
  const packages = await pythonPackages(server);
  const flink = join(packages, 'pyflink');
  // Flink's scripts find their installation by following links, so they are copied.
  for (const folder of ['bin', 'conf']) cpSync(join(flink, folder), join(server.folder, folder), { recursive: true });
  for (const folder of ['lib', 'opt', 'log', 'plugins']) mkdirSync(join(server.folder, folder));

  const link = (jar, folder) => symlinkSync(jar, join(server.folder, folder, basename(jar)));
  for (const [folder, artifacts] of Object.entries(JARS)) {
    const added = await classpathOf(server, `Flink-${folder}`, artifacts, { transitive: false });
    for (const jar of [...filesIn(join(flink, folder)), ...added.split(delimiter)]) link(jar, folder);
  }
  link(await pluginJar(server), 'lib');
  return packages;
}

function pythonPackages(server) {
  return kept('pyflink', PYTHON_PACKAGES, async (folder) => {
    console.error(`Fetching Flink ${VERSION} with pip…`);
    await server.prepare('python3', ['-m', 'pip', 'install', '--no-deps', '--target', folder, ...PYTHON_PACKAGES]);
  });
}

/** It is built from a copy, since `npm run test:flink` may be emptying `flink/target` meanwhile. */
async function pluginJar(server) {
  const sources = [join(ROOT, 'flink/pom.xml'), ...filesIn(join(ROOT, 'flink/src/main'))];
  const contents = sources.map((file) => readFileSync(file));
  const built = await kept('flink-plugin', contents, async (folder) => {
    console.error('Building the plugin…');
    for (const part of ['pom.xml', 'src/main'])
      cpSync(join(ROOT, 'flink', part), join(folder, part), { recursive: true });
    await server.prepare('mvn', ['--batch-mode', '--quiet', '--file', folder, '-Dmaven.test.skip', 'package']);
  });
  return filesIn(join(built, 'target')).find((file) => file.endsWith('.jar'));
}

/** A folder under `.stack` that is filled once for the same inputs. One that was left half filled is not taken. */
async function kept(name, inputs, fill) {
  const digest = inputs.reduce((hash, input) => hash.update(input), createHash('sha256')).digest('hex');
  const folder = join(STACK_FOLDER, `${name}-${digest.slice(0, 12)}`);
  if (existsSync(folder)) return folder;
  const draft = `${folder}.new`;
  rmSync(draft, { recursive: true, force: true });
  await fill(draft);
  renameSync(draft, folder);
  return folder;
}

function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  return entries.flatMap((entry) => (entry.isFile() ? join(entry.parentPath, entry.name) : [])).sort();
}
