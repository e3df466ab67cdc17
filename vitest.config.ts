import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { THOROUGH } from './test/support/thorough.js';

function project(name: string, test: TestProjectInlineConfiguration['test']): TestProjectInlineConfiguration {
  return { extends: true, test: { name, ...test } };
}

/** The end-to-end suite in another way to run. `specs` are those in which that way's stores matter most. */
function way(name: string, specs: string): TestProjectInlineConfiguration {
  return project(name, {
    include: [`test/e2e/${THOROUGH ? '*' : `{${specs}}`}.spec.ts`],
    env: { ANNALOG_TEST_WAY: name },
  });
}

export default defineConfig({
  oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
  ssr: { resolve: { conditions: ['annalog-source'] } },
  test: {
    // The default leaves a core idle, and the suites spend much of their time waiting for servers.
    maxWorkers: '100%',
    // To load the libraries again for each file would take a quarter of the time.
    isolate: false,
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 90_000,
    hookTimeout: 90_000,
    projects: [
      // `npm test`.
      project('default', {
        include: ['{apps,libs,test}/**/*.spec.ts'],
        exclude: ['test/{console,package,platform,program,stack}/**', 'test/faults/seeds.spec.ts'],
      }),
      // `npm run test:program`: it starts many processes, and what it checks is the same on any store.
      project('program', { include: ['test/program/*.spec.ts'] }),
      // `npm run test:stack`: the other two ways to run, and what needs real servers.
      way(
        'postgres',
        'atomic,catalog-contract,crash,diff,exploring,history,lifetimes,lineage,named-secrets,objects,redaction,rights,search,undoing',
      ),
      way('full', 'backup,history,listeners,objects,operation'),
      project('stack', { include: ['test/stack/*.spec.ts'], testTimeout: 300_000 }),
      // `npm run test:platform`: its specs share one Flink cluster, whose JVMs are slow on a busy machine.
      project('platform', {
        include: ['test/platform/*.spec.ts'],
        testTimeout: 600_000,
        hookTimeout: 600_000,
        expect: { poll: { timeout: 180_000, interval: 250 } },
      }),
      // `npm run test:faults`: a seed that goes wrong waits long for the cluster before it says so.
      project('faults', { include: ['test/faults/seeds.spec.ts'], testTimeout: 900_000 }),
      // `npm run judge:lineage`: has real Flink answer again what test/tracing/judged.spec.ts replays.
      project('judge', { include: ['test/tracing/judge/record.ts'], testTimeout: 3_600_000 }),
      // `npm run judge:avro`: the same for test/avro/converter.spec.ts.
      project('judge-avro', { include: ['test/avro/record.ts'], testTimeout: 600_000 }),
      // `npm run test:console`: drives Chromium.
      project('console', { include: ['test/console/*.spec.ts'], expect: { poll: { timeout: 20_000 } } }),
      // `npm run test:package`: installs from the registry.
      project('package', { include: ['test/package/*.spec.ts'], testTimeout: 600_000 }),
    ],
  },
});
