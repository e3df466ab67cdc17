import { readdirSync, renameSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { finish } from '#domain';
import { scratchFolder } from '../../../../test/support/folders.js';
import { at, CREATE_CATALOG, createTable } from '../../../../test/support/given.js';
import { newNode, newStore } from '../../../../test/support/node.js';
import { advance, emptyLedger, type Ledger } from './ledger.js';
import { AS_STORED } from '../masking/maskings.js';

const EMPTY = emptyLedger('lake', AS_STORED.current);

const plain = ({ head, state, keys }: Ledger) => [head, state.catalog, state.databases.toJS(), keys.commits.toArray()];

async function saved(folder = scratchFolder()) {
  const store = newStore();
  const node = await newNode(store, { folder, snapshotInterval: 1 });
  await node.send(
    [
      CREATE_CATALOG,
      createTable('sales.t', { comment: 'a\u2028b\nc', partitionKeys: ['a'], options: { password: 'hunter2' } }),
      { type: 'CreatePartition', path: at('sales.t'), spec: { a: '1' }, partition: { comment: 'p' } },
      { type: 'CreateModel', path: at('sales.m'), model: {} },
      { type: 'CreateFunction', path: at('sales.f'), function: { className: 'F' } },
    ],
    { idempotency: { key: 'k', index: 0, request: 'r' } },
  );
  await node.ledgers.finish();
  return { store, node, folder };
}

describe('a snapshot', () => {
  it('loads as the ledger that a replay gives', async () => {
    const { node } = await saved();
    expect(plain(await node.snapshots.load('lake'))).toEqual(plain(finish(advance(EMPTY, await node.events()))));
  });

  it('is saved at a clean stop, if there would be much to replay', async () => {
    const node = await newNode(newStore(), { folder: scratchFolder() });
    const stop = async () => {
      await node.writer.finish();
      await node.ledgers.finish();
      return (await node.snapshots.load('lake')).head.revision;
    };
    await node.send(CREATE_CATALOG);
    expect(await stop()).toBe(-1);
    for (const name of ['sales.a', 'sales.b', 'sales.c'])
      await node.send(createTable(name, { comment: 'x'.repeat(800_000) }));
    expect(await stop()).toBe(4);
  });

  it('spares the next start the replay', async () => {
    const { store, folder } = await saved();
    const restarted = await newNode(store, { folder });
    const read = vi.spyOn(restarted.log, 'readCommits');
    await expect(restarted.send(createTable('sales.t'))).rejects.toThrow(/already exists/);
    expect(read.mock.calls).toEqual([['lake', 5]]);
  });

  it('is ignored when it is cut short', async () => {
    const { node, folder } = await saved();
    truncateSync(join(folder, readdirSync(folder)[0]!), 200);
    expect(await node.snapshots.load('lake')).toEqual(EMPTY);
  });

  it('is ignored when it is of an older format, and gives way to the next', async () => {
    const { node, folder } = await saved();
    const [name] = readdirSync(folder) as [string];
    renameSync(join(folder, name), join(folder, name.replace(/\.v\d+\./, '.v1.')));
    expect(await node.snapshots.load('lake')).toEqual(EMPTY);
    await node.snapshots.save(finish(advance(EMPTY, await node.events())));
    expect(readdirSync(folder)).toEqual([name]);
  });

  it('is ignored when it is of another log', async () => {
    const { node, folder } = await saved();
    await saved(folder);
    expect(await node.snapshots.load('lake')).toEqual(EMPTY);
  });
});
