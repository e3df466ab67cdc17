import { type Command, InvalidArgumentError, Option } from 'commander';
import { bulkQueries, RemoteAccess, remoteCommands, remoteJobFinder, RetryingConnection } from '#client';
import { DEFAULT_CATALOG, OVERRIDE_GUARDS_HELP, Rights } from '#domain';
import type { ApplyFlags } from '../planning/apply.js';
import type { ExportFlags } from '../planning/export.js';
import type { PlanFlags } from '../planning/plan.js';
import type { Server } from '../planning/server.js';
import { policyAt } from '../secret-policy.js';
import { parsePointInTime, parseRevision, TIME_HELP } from './arguments.js';
import { clientCommand, type ClientOptions, connectionSettings } from './client-command.js';
import { EXIT } from './exit-codes.js';
import { addValue, withVariables } from './variable-options.js';

/** One request that is lost or limited must not end a plan. */
const RETRIES = 4;
const FAILURES = ['breaking', 'drift'];

export function addPlanning(program: Command): void {
  clientCommand(program, 'export')
    .description('write a catalog as .sql files that Flink can run, with secrets masked')
    .argument('<dir>', 'the folder to write to')
    .option('--catalog <name>', 'the catalog', DEFAULT_CATALOG)
    .option('--database <name>', 'only this database')
    .option('--as-of <time>', `as it was then: ${TIME_HELP}`, parsePointInTime)
    .addOption(new Option('--revision <n>', 'as it was at this revision').argParser(parseRevision).conflicts('asOf'))
    .option('--force', 'replace files that were edited, or that no export wrote')
    .action(async (folder: string, flags: ClientOptions & ExportFlags) => {
      const { runExport } = await import('../planning/export.js');
      await runExport(portsOf(flags), folder, flags);
    });

  filesCommand(program, 'plan')
    .description('compare .sql files with the catalog, and tell what the change would break')
    .argument('<dir>', 'a folder of .sql files, or one file')
    .addOption(new Option('--format <format>', 'how to print it').choices(['text', 'markdown', 'json']).default('text'))
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .option('--fail-on <what>', 'exit with 1 on: breaking, or drift (any change at all)', parseFailures)
    .option('--out <file>', 'save the plan for "annalog apply", without secrets')
    .action(async (path: string, flags: ClientOptions & PlanFlags) => {
      const { runPlan } = await import('../planning/plan.js');
      process.exitCode = (await runPlan(portsOf(flags), path, flags)) ? EXIT.done : EXIT.refused;
    });

  filesCommand(program, 'apply')
    .description('make the catalog what .sql files say, in one commit')
    .argument('<dir-or-plan>', 'a folder of .sql files, one such file, or a saved plan')
    .option('-m, --message <text>', 'why, for the history')
    .option('--allow-drop', 'drop what the files leave out: objects and columns, with partitions and statistics')
    .option('--allow-breaking', 'make other breaking changes, and ones that break a view or a job')
    .option('--json', 'print the plan and its commit as JSON')
    .action(async (path: string, flags: ClientOptions & ApplyFlags) => {
      const { runApply } = await import('../planning/apply.js');
      process.exitCode = (await runApply(portsOf(flags), path, flags)) ? EXIT.done : EXIT.refused;
    });
}

function filesCommand(program: Command, name: string): Command {
  return withVariables(clientCommand(program, name))
    .option('--catalog <name>', 'the catalog (default: the one that the files name, or were exported from)')
    .option('--database <name>', 'where short names are; leaves alone the databases that the files put nothing in')
    .option('--override-guards', OVERRIDE_GUARDS_HELP)
    .option('--jobs <dir>', 'job scripts to resolve against the planned catalog; may be repeated', addValue);
}

function parseFailures(text: string, earlier: readonly string[] = []): string[] {
  const failures = text.split(',');
  if (!failures.every((what) => FAILURES.includes(what))) throw new InvalidArgumentError('Give breaking or drift.');
  return [...earlier, ...failures];
}

function portsOf(flags: ClientOptions & { overrideGuards?: boolean }): Server {
  const connection = new RetryingConnection(connectionSettings(flags), RETRIES);
  const { overrideGuards } = flags;
  return {
    commands: { commit: (request) => remoteCommands(connection).commit({ ...request, overrideGuards }) },
    queries: bulkQueries(connection),
    jobs: remoteJobFinder(connection),
    policy: () => policyAt(connection),
    rights: async () => new Rights((await new RemoteAccess(connection).whoami()).rights),
  };
}
