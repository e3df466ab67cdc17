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
  const partition = { type: 'CreatePartition', path: at('hr.t'), spec: { a: '1' }, partition: {} } as const;
  await node.send([CREATE_CATALOG, createDatabase('hr'), createTable('hr.t', { partitionKeys: ['a'] }), partition]);
  await node.send(drop);
  const database = await new SqliteStore(scratchFolder()).open();
  finallyDo(() => database.close());
  const sql = vi.fn<Sql>(() => Promise.resolve([]));
  await new RowWriter(sql as Sql, vi.fn(), 'lake').write((await node.events()).slice(-2));

  const searches: string[] = [];
  for (const [text, values] of sql.mock.calls) {
    const plan = await database.read<{ detail: string }>(`EXPLAIN QUERY PLAN ${text}`, values);
    searches.push(...plan.map(({ detail }) => detail).filter((detail) => detail.includes(' tenures ')));
  }
  expect(searches).toContainEqual(expect.stringContaining('INDEX living'));
  // The search for the greatest `since` is one step in the index.
  for (const search of searches)
    expect(search).toMatch(/INDEX living|since=\?\)|COVERING INDEX .*name_key=\? AND since<\?\)/);
});

it.each<[string, (index: number) => CatalogCommand]>([
  ['drops', (index) => ({ type: 'DropTable', path: at(`sales.t${index}`) })],
  ['renames', (index) => ({ type: 'RenameTable', path: at(`sales.t${index}`), newName: `u${index}` })],
])('projects 200 %s with as many statements as one', async (_, commandOf) => {
  const node = await newNode(newStore());
  const indexes = [...Array(200).keys()];
  await node.send([CREATE_CATALOG, ...indexes.map((index) => createTable(`sales.t${index}`))]);
  await node.send(indexes.map(commandOf));
  const statementsFor = async (count: number) => {
    const store = vi.fn(() => Promise.resolve([]));
    const rows = new RowWriter(store, store, 'lake');
    await rows.write((await node.events()).slice(-count));
    await rows.finish();
    return store.mock.calls.length;
  };
  expect(await statementsFor(200)).toBe(await statementsFor(1));
});
