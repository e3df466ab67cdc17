import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { STACK_FOLDER } from './local-server.js';

export const JAVA_ADVICE =
  'Install Java 17 or newer and Maven, with "apt-get install default-jdk maven" or "brew install maven".';

const NO_DEPENDENCIES =
  '<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>';

/**
 * Maven keeps the jars in its own repository, and is asked again only if one has gone.
 *
 * @param {import('./local-server.js').LocalServer} server
 * @param {string} name
 * @param {string[]} artifacts Each as `group:artifact:version`, with `:classifier` if it has one, and then `:type` if it is no jar.
 * @param {{ transitive?: boolean }} [options]
 */
export async function classpathOf(server, name, artifacts, { transitive = true } = {}) {
  const pom = pomOf(artifacts, transitive);
  const digest = createHash('sha256').update(pom).digest('hex').slice(0, 12);
  const cache = join(STACK_FOLDER, `${name.toLowerCase()}-${digest}.classpath`);
  const cached = existsSync(cache) ? readFileSync(cache, 'utf8') : '';
  if (cached.split(delimiter).every((jar) => existsSync(jar))) return cached;

  console.error(`Fetching ${name} with Maven…`);
  writeFileSync(join(server.folder, 'pom.xml'), pom);
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
  await server.prepare('mvn', ['--batch-mode', '--quiet', goal, '-DincludeScope=runtime', '-Dmdep.outputFile=jars']);
  const classpath = readFileSync(join(server.folder, 'jars'), 'utf8');
  mkdirSync(STACK_FOLDER, { recursive: true });
  writeFileSync(cache, classpath);
  return classpath;
}

function pomOf(artifacts, transitive) {
  const tags = ['groupId', 'artifactId', 'version', 'classifier', 'type'];
  const name = (artifact) =>
    artifact
      .split(':')
      .map((part, index) => `<${tags[index]}>${part}</${tags[index]}>`)
      .join('');
  const dependencies = artifacts
    .map((artifact) => `<dependency>${name(artifact)}${transitive ? '' : NO_DEPENDENCIES}</dependency>`)
    .join('');
  const own = name('annalog:stack:1');
  return `<project><modelVersion>4.0.0</modelVersion>${own}<dependencies>${dependencies}</dependencies></project>`;
}
