import { expect, it } from 'vitest';
import { AbstractCatalog, type ObjectPath, tableNotExist, unavailable } from '#domain';
import { databaseRef } from './observation.js';
import { observe } from './observe.js';

const NAMES = Array.from('abcdefghij');
const refOf = (name: string) => ({ kind: 'table', database: 'default', name }) as const;
const RECORDED = [databaseRef('default'), ...[...NAMES, 'dropped'].map(refOf)];

/** It has the tables `NAMES`, whatever it lists, and describes only so many before it fails. */
class Source extends AbstractCatalog {
  constructor(
    private readonly listed: string[],
    private answers = Infinity,
  ) {
    super('source');
  }

  override listTables() {
    return Promise.resolve(this.listed);
  }

  override getTable(path: ObjectPath) {
    if (this.answers-- <= 0) return Promise.reject(unavailable('It is down.'));
    if (!NAMES.includes(path.name.toLowerCase())) return Promise.reject(tableNotExist(this.name, path));
    return Promise.resolve({ kind: 'TABLE' as const, columns: [], partitionKeys: [], options: {} });
  }
}

it('takes no table for dropped that a list leaves out, but the source still has', async () => {
  const { present, gone } = await observe(new Source(NAMES.slice(0, 3)), RECORDED);
  expect([present.length, gone]).toEqual([1 + NAMES.length, [refOf('dropped')]]);
});

it('yields nothing from a source that goes on listing, wherever it stops describing', async () => {
  for (let answers = 0; answers <= NAMES.length; answers++)
    await expect(observe(new Source(NAMES, answers), RECORDED), `${answers}`).rejects.toThrow('It is down.');
});

it('yields nothing from a source that cannot describe its only table', async () => {
  await expect(observe(new Source(['a'], 0), [])).rejects.toThrow('It is down.');
});

it('lets other work in while it reads a source that never waits', async () => {
  let hasHadTurn = false;
  const source = new Source(NAMES);
  const turns = new Set<boolean>();
  const getTable = source.getTable.bind(source);
  source.getTable = (path) => {
    setImmediate(() => (hasHadTurn = true));
    turns.add(hasHadTurn);
    return getTable(path);
  };
  await observe(source, []);
  expect([...turns]).toEqual([false, true]);
});

it('drops the old spelling of a name in a source that ignores case', async () => {
  const { gone } = await observe(new Source(['A', ...NAMES.slice(1)]), RECORDED);
  expect(gone).toEqual([refOf('a'), refOf('dropped')]);
});
