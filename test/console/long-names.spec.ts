import { describe, expect, it } from 'vitest';
import { startServer } from '../support/server.js';
import { named, overflowing, photograph, startBrowser, textOf } from './browser.js';

const server = await startServer({ ANNALOG_RUN_TIMEOUT: '1h' });
const open = await startBrowser(server.url);

const CATALOG = 'realtime_warehouse_production_cn_north';
const DATABASE = 'ods_ecommerce_transactions_and_fulfilment';
const TABLE = 'ods_ecommerce_orders_detail_cn_0';
const VIEW = 'dwd_ecommerce_orders_detail_with_promotions_cn_north_realtime_0';
const SINK = 'ads_ecommerce_promotion_effectiveness_by_region_cn_0';
const COLUMN = 'promotion_coupon_redemption_code_before_discount';
const JOB = 'ads_ecommerce_promotion_effectiveness_by_region_streaming_v2';
const OWNER = 'team-realtime-warehouse-and-growth-analytics';

await server.sql(`CREATE CATALOG ${CATALOG} WITH ('type' = 'annalog', 'default-database' = '${DATABASE}');
  USE CATALOG ${CATALOG};
  CREATE TABLE ${TABLE} (order_id BIGINT, ${COLUMN} STRING, settlement_partition_date STRING,
    shipping_address_at_the_time_of_checkout ROW<administrative_division_code STRING> COMMENT 'As the buyer typed it',
    buyer_membership_level_at_the_time_of_checkout INT COMMENT 'From 0 for a guest to 5, as the loyalty service had it')
    PARTITIONED BY (settlement_partition_date) WITH ('connector' = 'kafka', 'topic' = 'cdc.mysql.${DATABASE}.${TABLE}',
    'properties.bootstrap.servers' = 'kafka-0.kafka-headless.streaming.svc.cluster.local:9092', 'annalog.owner' = '${OWNER}');
  ALTER TABLE ${TABLE} ADD PARTITION (settlement_partition_date = '2026-01-01');
  CREATE VIEW ${VIEW} AS SELECT order_id, ${COLUMN}, buyer_membership_level_at_the_time_of_checkout FROM ${TABLE};
  CREATE TABLE ${SINK} (${COLUMN} STRING);
  CREATE TABLE ${VIEW}_backup (a INT); DROP TABLE ${VIEW}_backup`);
await server.write('PUT', `/v1/jobs/${JOB}`, {
  sql: `SET 'annalog.owner' = '${OWNER}';\nINSERT INTO ${SINK} SELECT ${COLUMN} FROM ${VIEW}`,
  catalog: CATALOG,
});
const { revision } = await server.get(`/v1/catalogs/${CATALOG}/revision`);
const used = (name: string) => [{ catalog: CATALOG, database: DATABASE, name, revision }];
const run = { id: 'a3f1c09e5b7d4e0f8a6b2c1d9e8f7a6b', name: JOB, time: Date.now() };
const plan = { startedBy: 'flink-kubernetes-operator', reads: used(VIEW), writes: used(SINK) };
await server.write('POST', '/v1/runs', {
  reports: [
    { ...run, plan },
    { ...run, state: 'running' },
  ],
});
await server.sql(`ALTER TABLE ${CATALOG}.${DATABASE}.${TABLE} DROP ${COLUMN}`);

const IN_DATABASE = `catalog=${CATALOG}&database=${DATABASE}`;
const OF_TABLE = `${IN_DATABASE}&table=${TABLE}`;

/** Each page's address, what it says once it is whole, and a button to press with what that adds. */
const PAGES: Record<string, [address: string, text: string, button?: string, added?: string]> = {
  home: ['', TABLE],
  database: [IN_DATABASE, VIEW],
  table: [OF_TABLE, '1 view'],
  view: [`${IN_DATABASE}&table=${VIEW}`, COLUMN],
  gone: [`${IN_DATABASE}&table=${VIEW}_backup`, 'It was dropped'],
  past: [`${OF_TABLE}&at=${new Date().toISOString()}&revision=${revision}`, COLUMN],
  history: [`${OF_TABLE}&tab=history`, 'At revision'],
  revert: [`${OF_TABLE}&tab=history`, 'At revision', 'Revert…', 'Nothing has changed yet'],
  dependencies: [`${OF_TABLE}&tab=dependencies`, JOB],
  lineage: [`${OF_TABLE}&tab=lineage&column=${COLUMN}`, 'The path of'],
  map: ['page=map', JOB],
  jobs: ['page=jobs', OWNER],
  job: [`page=jobs&job=${JOB}`, 'See who changed it'],
  partitions: [`${OF_TABLE}&tab=partitions`, '2026-01-01'],
  ddl: [`${OF_TABLE}&tab=ddl`, 'CREATE TABLE'],
  search: ['page=search&q=ecommerce', VIEW],
  activity: [`page=activity&catalog=${CATALOG}`, TABLE],
  dropped: ['page=dropped', '_backup'],
  sql: [`page=sql&${IN_DATABASE}`, 'As one commit'],
};

describe('long names', () => {
  it.each(Object.entries(PAGES))('fit the page %s at any width', async (name, [address, text, button, added]) => {
    const page = await open(`?${address}`);
    await textOf(page.getByRole('main')).toContain(text);
    if (button) {
      await named(page, 'button', button).click();
      await textOf(page.getByRole('dialog')).toContain(added);
    }
    for (const width of [1360, 880, 390]) {
      await page.setViewportSize({ width, height: 850 });
      await photograph(page, `long-${name}-${width}`);
      await expect.poll(() => overflowing(page)).toEqual([]);
    }
  });
});
