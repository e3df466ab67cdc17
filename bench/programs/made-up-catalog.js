// A catalog type whose tables are made up from the file that its option `file` names. It waits for nothing, so no
// source is quicker to keep the server's thread.
import { readFileSync } from 'node:fs';
import { madeUpTable } from '../long-work/made-up-table.js';

function createCatalog({ options }) {
  let contents;
  const load = () => (contents = JSON.parse(readFileSync(options.file, 'utf8')));
  load();
  return {
    listDatabases: () => load().databases,
    getDatabase: (name) => (contents.databases.includes(name) ? {} : undefined),
    listTables: (database) => Array.from({ length: database === 'd' ? contents.tables : 0 }, (_, n) => `t${n}`),
    getTable({ name }) {
      const n = Number(name.slice(1));
      return n < contents.tables ? madeUpTable(n, { isNarrowed: n < contents.narrowed }) : undefined;
    },
  };
}

export default { factoryIdentifier: 'made-up', requiredOptions: ['file'], createCatalog };
