import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { LocalServer } from '../../scripts/stack/local-server.js';
import { classpathOf, JAVA_ADVICE } from '../../scripts/stack/maven.js';
import { ANSWERS, CASES } from './cases.js';

const FLINK = ['flink-avro', 'flink-table-common'].map((artifact) => `org.apache.flink:${artifact}:2.2.1`);

it("records the answers of Flink's AvroSchemaConverter", async () => {
  const scratch = new LocalServer({ name: 'Avro', advice: JAVA_ADVICE, ready: /$/, stopSignal: 'SIGTERM' });
  onTestFinished(() => scratch.remove());
  const classpath = await classpathOf(scratch, 'Flink-avro', FLINK);
  const cases = CASES.map((schemas) => schemas.map((schema) => JSON.stringify(schema)));
  const input = scratch.write('cases', cases.map((schemas) => schemas.join('\t')).join('\n'));
  const output = join(scratch.folder, 'answers');
  const source = fileURLToPath(new URL('Convert.java', import.meta.url));
  await scratch.prepare('java', ['-XX:TieredStopAtLevel=1', '-cp', classpath, source, input, output]);

  // A RAW type ends in a serializer's snapshot, which is long and says nothing.
  const answers = readFileSync(output, 'utf8')
    .trim()
    .replace(/RAW\([^)]*\)/g, 'RAW')
    .split('\n');
  expect(answers).toHaveLength(cases.length);
  const recorded = cases.map((schemas, index) => ({ schemas, flink: answers[index] }));
  writeFileSync(ANSWERS, `${JSON.stringify(recorded, null, 2)}\n`);
});
