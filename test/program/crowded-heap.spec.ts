import { expect, it } from 'vitest';
import { ANNALOG } from '../support/program.js';
import { startServer, table } from '../support/server.js';

const [node, program] = ANNALOG as [string, string];
// The young generation is as large as Node 24 makes it.
const HEAP = ['--max-old-space-size=256', '--max-semi-space-size=64'];
const server = await startServer({}, [node, ...HEAP, program, 'serve', '--role', 'command']);
const MIB = 2 ** 20;

async function shedCatalogs() {
  return Number(/^annalog_shed_catalogs_total (.+)$/m.exec(await server.get('/metrics'))?.[1]);
}

/** Few objects, so that no count of them tells how much memory they take. */
async function catalogOf(mebibytes: number) {
  const { D } = await server.newCatalog();
  for (let n = 0; n < mebibytes; n++)
    await server.write('POST', `${D}/tables`, table(`t${n}`, { comment: 'x'.repeat(MIB) }));
  return D;
}

it('holds catalogs while they fit, then sheds idle ones, and decides on all that they held', async () => {
  const [first, second] = [await catalogOf(15), await catalogOf(15)];
  for (const D of [first, second, first, second]) await server.write('POST', `${D}/tables`, table(crypto.randomUUID()));
  expect(await shedCatalogs()).toBe(0);

  // Together they are half as much again as the heap. Four at a time, they come faster than they could be saved.
  for (let n = 0; n < 6; n++) await Promise.all([15, 15, 15, 15].map(catalogOf));
  expect(await shedCatalogs()).toBeGreaterThan(0);
  expect(await server.refusal('POST', `${first}/tables`, table('t14'))).toMatch(/TableAlreadyExistException/);
  expect(await server.write('POST', `${first}/tables`, table('t15'))).toMatchObject({ revision: 19 });
});
