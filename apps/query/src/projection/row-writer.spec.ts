import { expect, it, vi } from 'vitest';
import type { CatalogCommand } from '#domain';
import { finallyDo, scratchFolder } from '../../../../test/support/folders.js';
import { at, CREATE_CATALOG, createDatabase, createTable } from '../../../../test/support/given.js';
import { newNode, newStore } from '../../../../test/support/node.js';
import type { Sql } from '../read-model/database.js';
import { SqliteStore } from '../read-model/stores/sqlite-store.js';
import { RowWriter } from './row-writer.js';

it.each<CatalogCommand>([
  { type: 'DropTable', path: at('hr.t') },
  { type: 'DropDatabase', name: 'hr', cascade: true },
  { type: 'DropCatalog' },
])('$type passes over no earlier holder of a name', async (drop) => {
  const node = await newNode(newStore());
  await node.send([CREATE_CATALOG, createDatabase('hr'), createTable('hr.t')]);
  await node.send(drop);
  const database = await new SqliteStore(scratchFolder()).open();
  finallyDo(() => database.close());
  const sql = vi.fn<Sql>(() => Promise.resolve([]));
  await new RowWriter(sql as Sql, vi.fn(), 'lake').write((await node.events()).slice(-1));

  const searches: string[] = [];
  for (const [text, values] of sql.mock.calls) {
    const plan = await database.read<{ detail: string }>(`EXPLAIN QUERY PLAN ${text}`, values);
    searches.push(...plan.map(({ detail }) => detail).filter((detail) => detail.includes(' tenures ')));
  }
  expect(searches).toContainEqual(expect.stringContaining('INDEX living'));
  // The search for the greatest `since` is one step in the index.
  for (const search of searches) expect(search).toMatch(/INDEX living|since=\?\)|COVERING INDEX .*name_key=\?\)/);
});
