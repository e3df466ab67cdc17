import { createRequire } from 'node:module';
import { Command } from 'commander';
import { addBackupCommands } from './commands/backup.js';
import { addGrants } from './commands/grants.js';
import { addImport } from './commands/import.js';
import { addDemo } from './commands/demo.js';
import { addDiff } from './commands/diff.js';
import { addJobs } from './commands/jobs.js';
import { addLineage } from './commands/lineage.js';
import { addListeners } from './commands/listeners.js';
import { addLog } from './commands/log.js';
import { addLogin } from './commands/login.js';
import { addPlanning } from './commands/planning.js';
import { addRedact } from './commands/redact.js';
import { addRedate } from './commands/redate.js';
import { addSearch } from './commands/search.js';
import { addSecret } from './commands/secret.js';
import { addSql } from './commands/sql.js';
import { addRebuild, addServe } from './commands/store-commands.js';
import { addSync } from './commands/sync.js';
import { addToken } from './commands/token.js';
import { addRestore, addRevert } from './commands/undo.js';

export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)('annalog/package.json') as { version: string };
  const program = new Command('annalog')
    .description('A catalog for Apache Flink that never forgets.')
    .version(version)
    .showHelpAfterError('Run it with --help to see what it takes.')
    .exitOverride();
  addServe(program);
  addSql(program);
  addDemo(program);
  addSearch(program);
  addLog(program);
  addPlanning(program);
  addJobs(program);
  addImport(program);
  addSync(program);
  addDiff(program);
  addLineage(program);
  addRestore(program);
  addRevert(program);
  addListeners(program);
  addLogin(program);
  addToken(program);
  addGrants(program);
  addSecret(program);
  addRedact(program);
  addRedate(program);
  addBackupCommands(program);
  addRebuild(program);
  return program;
}
