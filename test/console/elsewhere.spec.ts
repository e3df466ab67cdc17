import { describe, expect, it } from 'vitest';
import { newDatabase, onPostgres } from '../support/deployment.js';
import { startServer, table } from '../support/server.js';
import { named, photograph, startBrowser, textOf } from './browser.js';

const server = await startServer();
const open = await startBrowser(server.url);

describe('a catalog that lives elsewhere', () => {
  it('is browsed over JDBC, and has a timeline and a history once it is tracked, with no undo', async () => {
    const url = await newDatabase();
    const { host, username, password, pathname } = new URL(url);
    const database = pathname.slice(1);
    await onPostgres(url, 'CREATE TABLE orders (id BIGINT PRIMARY KEY, coupon TEXT)');
    const options = { type: 'jdbc', 'base-url': `jdbc:postgresql://${host}`, 'default-database': database };
    await server.write('POST', '/v1/catalogs', { name: 'pg', options: { ...options, username, password } });

    const page = await open(`?catalog=pg&database=${database}`);
    await named(page, 'treeitem', 'public.orders').click();
    await named(page, 'rowheader', 'coupon').waitFor();
    await textOf(named(page, 'region', 'Timeline')).toContain('keeps no history');

    await server.sql("ALTER CATALOG pg SET ('annalog.track' = '1 h')");
    // Other specs make and drop databases on the same server, which can fail a sync.
    const sync = () => expect.poll(async () => (await server.request('POST', '/v1/catalogs/pg/sync')).status).toBe(200);
    await sync();
    await onPostgres(url, 'ALTER TABLE orders DROP coupon');
    await sync();
    await named(page, 'link', 'History').click();
    await named(page, 'link', /Table created/).waitFor();
    await named(page, 'list', 'Versions')
      .getByRole('link', { name: /coupon|altered/ })
      .click();
    await textOf(page.getByRole('main')).toMatch(/when Annalog saw the change.*seen \d{4}.*Column `coupon`/s);
    expect(await named(page, 'button', /Restore|Revert/).count()).toBe(0);
    await photograph(page, 'tracked');

    await named(page, 'link', /Table created/).click();
    await textOf(named(page, 'table', 'Side by side')).toContain('Did not exist');
    await named(page, 'link', 'View at this time').click();
    await named(page, 'rowheader', 'coupon').waitFor();
    await textOf(named(page, 'region', 'The past')).toContain('when Annalog saw a change');
    expect(await named(page, 'button', /Restore/).count()).toBe(0);
  });

  it('has what Flink reported of a lake, and offers no restore of what is gone from it', async () => {
    await server.sql("CREATE CATALOG lake WITH ('type' = 'paimon', 'warehouse' = 'file:///lake')");
    const report = (database: object) =>
      server.write('POST', '/v1/catalogs/lake/report', { databases: [{ name: 'ods', ...database }] });
    await report({ tables: [table('clicks')] });
    await report({ droppedTables: ['clicks'] });

    const page = await open('?page=dropped');
    await named(page, 'link', 'lake.ods.clicks').click();
    await textOf(page.getByRole('main')).toMatch(/It was dropped by .*, seen \d{4}/);
    expect(await named(page, 'button', /Restore/).count()).toBe(0);
    await named(page, 'link', 'See it before the drop').click();
    await named(page, 'rowheader', 'a').waitFor();
    await named(page, 'button', 'Next commit').click();
    await textOf(page.getByRole('main')).toContain('did not exist at this time');
  });
});
