import { join } from 'node:path';
import { eventLogContract } from '../../../../test/contracts/event-log.js';
import { finallyDo, scratchFolder } from '../../../../test/support/folders.js';
import { SqliteEventLog } from './sqlite-event-log.js';

eventLogContract('SQLite', () => {
  const log = new SqliteEventLog(join(scratchFolder(), 'log.db'));
  finallyDo(() => log.close());
  return Promise.resolve(log);
});
