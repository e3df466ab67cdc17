import type { Command } from 'commander';
import { readSyncStatus, syncCatalog } from '#client';
import { printPath, type SyncResult, type SyncStatus, type Unrecorded } from '#domain';
import { printable } from '../terminal/text.js';
import { clientCommand, type ClientOptions, connect } from './client-command.js';
import { EXIT } from './exit-codes.js';

interface SyncOptions extends ClientOptions {
  readonly status?: boolean;
  readonly message?: string;
  readonly json?: boolean;
}

export function addSync(program: Command): void {
  clientCommand(program, 'sync')
    .description("record a tracked catalog's changes now")
    .argument('<catalog>', "a catalog with the option 'annalog.track'")
    .option('--status', 'say how the last sync went, and start none')
    .option('-m, --message <text>', 'why, for the history')
    .option('--json', 'print the answer as JSON')
    .action(async (catalog: string, options: SyncOptions) => {
      const connection = connect(options);
      const answer = await (options.status
        ? readSyncStatus(connection, catalog)
        : syncCatalog(connection, catalog, options.message));
      const lines = [
        ...('state' in answer ? ofStatus(answer) : ofResult(answer)),
        ...answer.unrecorded.map(ofUnrecorded),
      ];
      console.log(options.json ? JSON.stringify(answer) : lines.map((line) => printable(line)).join('\n'));
      if (answer.unrecorded.length > 0 || 'error' in answer) process.exitCode = EXIT.refused;
    });
}

function ofResult({ commit, created, changed, dropped, notices = [] }: SyncResult): string[] {
  if (!commit) return ['Nothing has changed.'];
  return [
    `Recorded up to revision ${commit.revision}: ${created} created, ${changed} changed, ${dropped} dropped.`,
    ...notices,
  ];
}

function ofStatus({ state, syncedAt = 'never', error }: SyncStatus): string[] {
  return [`State: ${state}. Last synced: ${syncedAt}.`, ...(error === undefined ? [] : [error])];
}

function ofUnrecorded({ kind, database, name, reason }: Unrecorded): string {
  return `Not recorded: ${kind} ${printPath(database, kind === 'database' ? undefined : name)}. ${reason}`;
}
