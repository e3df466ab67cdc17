import { join } from 'node:path';
import { readModelContract } from '../../../../test/contracts/read-model.js';
import { scratchFolder } from '../../../../test/support/folders.js';
import { Database } from './database.js';

readModelContract('SQLite', () => Database.embedded(join(scratchFolder(), 'read-model.db')), 30);
