import type { CatalogCommand, StatisticsOwner } from '#domain';
import { KAFKA } from './jobs.js';

/** One commit. Its message also tells a later run that it has been made, so each has its own. */
export type Chapter = { readonly message: string } & (
  { readonly sql: string } | { readonly commands: readonly CatalogCommand[] }
);

export const OPENING = {
  message: 'Open the demo shop',
  commands: [
    {
      type: 'CreateCatalog',
      descriptor: {
        comment: 'A small shop to explore, made by "annalog demo"',
        options: { type: 'annalog', 'default-database': 'sales' },
      },
    },
    { type: 'AlterDatabase', name: 'sales', alteration: { comment: 'Orders and payments, as they happen' } },
  ],
} as const satisfies Chapter;

export const INCIDENT = {
  message: 'Coupons move to the promotions service',
  sql: 'ALTER TABLE sales.orders DROP coupon',
} as const satisfies Chapter;

const kafka = (topic: string): string => `'connector' = 'kafka', 'topic' = '${topic}', ${KAFKA}`;

const jdbc = (table: string): string =>
  `'connector' = 'jdbc', 'url' = 'jdbc:postgresql://crm.example:5432/shop', 'table-name' = '${table}',
   'username' = 'flink', 'password' = 'not-a-real-password'`;

const CUSTOMERS = { database: 'crm', name: 'customers' };
const ARCHIVE = { database: 'analytics', name: 'order_archive' };
const ORDERS_BY_DAY = { '2026-03-01': 18_204, '2026-03-02': 21_977, '2026-03-03': 20_415, '2026-03-04': 26_530 };

function archivedDay([dt, orders]: [string, number]): CatalogCommand[] {
  const partition = { path: ARCHIVE, spec: { dt } };
  return [{ type: 'CreatePartition', ...partition, partition: {} }, ...measured(partition, orders)];
}

function measured(owner: StatisticsOwner, rowCount: number): CatalogCommand[] {
  const sizes = { fileCount: Math.ceil(rowCount / 5000), totalSize: rowCount * 38, rawDataSize: rowCount * 112 };
  const id = { type: 'long', min: 1, max: rowCount, ndv: rowCount, nullCount: 0 } as const;
  const country = { type: 'string', maxLength: 2, avgLength: 2, ndv: 27, nullCount: 12 } as const;
  return [
    { type: 'AlterStatistics', ...owner, statistics: { rowCount, ...sizes } },
    { type: 'AlterColumnStatistics', ...owner, statistics: { columns: { id, country } } },
  ];
}

export const STORY: readonly Chapter[] = [
  OPENING,
  {
    message: 'Take orders from the checkout',
    sql: `CREATE TABLE sales.orders (
      id BIGINT NOT NULL COMMENT 'Given by the checkout',
      customer_id BIGINT NOT NULL,
      items ARRAY<ROW<sku STRING, quantity INT, price DECIMAL(10, 2)>> COMMENT 'What was in the basket',
      shipping ROW<carrier STRING, address ROW<street STRING, city STRING, postcode STRING, country CHAR(2)>>,
      labels MAP<STRING, STRING>,
      total DECIMAL(10, 2) COMMENT 'In euros, with tax',
      placed_at TIMESTAMP_LTZ(3) METADATA FROM 'timestamp',
      WATERMARK FOR placed_at AS placed_at - INTERVAL '5' SECOND
    ) COMMENT 'One row for each order' WITH (${kafka('orders')})`,
  },
  {
    message: 'Look up customers and products',
    sql: `CREATE DATABASE crm COMMENT 'Who buys, and what is on offer';
    CREATE TABLE crm.clients (
      id BIGINT, name STRING, email STRING COMMENT 'Personal data', country CHAR(2),
      PRIMARY KEY (id) NOT ENFORCED
    ) COMMENT 'Everyone with an account' WITH (${jdbc('customers')});
    CREATE TABLE crm.products (
      sku STRING, title STRING, category STRING, list_price DECIMAL(10, 2),
      PRIMARY KEY (sku) NOT ENFORCED
    ) WITH (${jdbc('products')})`,
  },
  {
    message: 'Follow payments',
    sql: `CREATE TABLE sales.payments (
      order_id BIGINT NOT NULL, provider STRING, cents BIGINT, euros AS cents / 100.0, paid_at TIMESTAMP_LTZ(3),
      WATERMARK FOR paid_at AS paid_at - INTERVAL '1' MINUTE
    ) COMMENT 'Money received for orders' WITH (${kafka('payments')})`,
  },
  { message: 'Say customers, as everyone else does', sql: 'ALTER TABLE crm.clients RENAME TO customers' },
  {
    message: 'Launch the spring coupons',
    sql: "ALTER TABLE sales.orders ADD coupon STRING COMMENT 'The code typed at the checkout' AFTER total",
  },
  {
    message: 'Keep addresses out of reports',
    sql: `CREATE FUNCTION crm.mask_email AS 'example.shop.MaskEmail' LANGUAGE JAVA WITH ('annalog.returns' = 'STRING')`,
  },
  {
    message: 'Report on revenue',
    sql: `CREATE DATABASE analytics COMMENT 'What the dashboards read';
    CREATE VIEW analytics.customer_orders COMMENT 'Each order beside its customer' AS
      SELECT o.id, crm.mask_email(c.email) AS email, c.country, o.total, o.placed_at
      FROM sales.orders AS o JOIN crm.customers AS c ON c.id = o.customer_id;
    CREATE VIEW analytics.revenue_by_country AS
      SELECT country, COUNT(*) AS order_count, SUM(total) AS revenue FROM analytics.customer_orders GROUP BY country`,
  },
  {
    message: 'Measure the coupons',
    sql: `CREATE VIEW analytics.coupon_usage COMMENT 'How often each coupon is used' AS
      SELECT coupon, COUNT(*) AS uses, SUM(total) AS revenue FROM sales.orders WHERE coupon IS NOT NULL GROUP BY coupon;
    CREATE VIEW analytics.top_coupons AS SELECT coupon, revenue FROM analytics.coupon_usage WHERE uses >= 100;
    ALTER VIEW analytics.coupon_usage SET ('annalog.owner' = 'team-growth')`,
  },
  {
    message: 'Archive orders by day',
    sql: `CREATE TABLE analytics.order_archive (id BIGINT, country CHAR(2), total DECIMAL(10, 2), dt STRING)
    COMMENT 'Closed days, for batch jobs' PARTITIONED BY (dt)
    WITH ('connector' = 'filesystem', 'path' = 'file:///data/shop/archive', 'format' = 'parquet')`,
  },
  {
    message: 'See what sells',
    sql: `CREATE VIEW sales.order_lines COMMENT 'One row for each item of a basket' AS
      SELECT o.id AS order_id, i.sku, i.quantity, i.price, o.placed_at
      FROM sales.orders AS o CROSS JOIN UNNEST(o.items) AS i (sku, quantity, price);
    CREATE VIEW analytics.category_sales AS
      SELECT p.category, SUM(l.quantity) AS units, SUM(l.quantity * l.price) AS revenue
      FROM sales.order_lines AS l JOIN crm.products AS p ON p.sku = l.sku GROUP BY p.category;
    ALTER VIEW analytics.category_sales SET ('annalog.owner' = 'team-data')`,
  },
  {
    message: 'Flag payments that do not add up',
    sql: `CREATE TABLE sales.fraud_alerts (order_id BIGINT, customer_id BIGINT, provider STRING, shortfall DECIMAL(12, 2))
    COMMENT 'Paid less than was owed' WITH (${kafka('fraud-alerts')}, 'annalog.owner' = 'team-risk')`,
  },
  { message: 'Register the first days', commands: Object.entries(ORDERS_BY_DAY).flatMap(archivedDay) },
  { message: 'Count the customers, for the planner', commands: measured({ path: CUSTOMERS }, 64_118) },
  {
    message: 'Start new jobs from the oldest order',
    sql: "ALTER TABLE sales.orders SET ('scan.startup.mode' = 'earliest-offset')",
  },
  {
    message: 'Say who owns what, and where the personal data is',
    sql: `ALTER DATABASE sales SET ('annalog.owner' = 'team-checkout');
    ALTER DATABASE crm SET ('annalog.owner' = 'team-growth');
    ALTER DATABASE analytics SET ('annalog.owner' = 'team-data');
    ALTER TABLE sales.payments SET ('annalog.owner' = 'team-finance', 'annalog.tags' = 'audited');
    ALTER TABLE crm.customers SET ('annalog.column.name.tags' = 'pii', 'annalog.column.email.tags' = 'pii')`,
  },
  INCIDENT,
  {
    message: 'Let the fraud team replay orders',
    sql: "CREATE TABLE sales.fraud_feed WITH ('properties.group.id' = 'fraud') LIKE sales.orders",
  },
  { message: 'Record the currency of a payment', sql: 'ALTER TABLE sales.payments ADD currency CHAR(3) AFTER cents' },
];
