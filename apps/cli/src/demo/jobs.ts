export const KAFKA = "'format' = 'json', 'properties.bootstrap.servers' = 'kafka.example:9092'";

/** Scripts by name. Their short names are in the demo's catalog. */
export const JOBS: Readonly<Record<string, string>> = {
  archive: `SET 'annalog.owner' = 'team-data';
SET 'annalog.tags' = 'nightly';
SET 'execution.runtime-mode' = 'batch';

INSERT INTO analytics.order_archive
SELECT id, shipping.address.country, total, DATE_FORMAT(placed_at, 'yyyy-MM-dd') FROM sales.orders;
`,
  rewards: `SET 'annalog.owner' = 'team-growth';

CREATE TEMPORARY TABLE thank_you_mails (recipient STRING, coupon STRING)
WITH ('connector' = 'kafka', 'topic' = 'thank-you-mails', ${KAFKA});

INSERT INTO thank_you_mails
SELECT c.email, o.coupon FROM sales.orders AS o JOIN crm.customers AS c ON c.id = o.customer_id
WHERE o.coupon IS NOT NULL;
`,
  // It names no table of the catalog, and meets sales.payments at their topic.
  ledger: `SET 'annalog.owner' = 'team-finance';

CREATE TEMPORARY TABLE payments (order_id BIGINT, provider STRING, cents BIGINT)
WITH ('connector' = 'kafka', 'topic' = 'payments', ${KAFKA});
CREATE TEMPORARY TABLE takings (provider STRING, cents BIGINT, PRIMARY KEY (provider) NOT ENFORCED)
WITH ('connector' = 'jdbc', 'url' = 'jdbc:postgresql://books.example:5432/books', 'table-name' = 'takings');

INSERT INTO takings SELECT provider, SUM(cents) FROM payments GROUP BY provider;
`,
  billing: `SET 'annalog.owner' = 'team-finance';

CREATE TEMPORARY TABLE charges (order_id BIGINT, provider STRING, cents BIGINT, settled_at TIMESTAMP_LTZ(3))
WITH ('connector' = 'jdbc', 'url' = 'jdbc:mysql://billing.example:3306/billing', 'table-name' = 'charges');
CREATE TEMPORARY TABLE payments (order_id BIGINT, provider STRING, cents BIGINT, paid_at TIMESTAMP_LTZ(3))
WITH ('connector' = 'kafka', 'topic' = 'payments', ${KAFKA});

INSERT INTO payments SELECT order_id, provider, cents, settled_at FROM charges WHERE settled_at IS NOT NULL;
`,
  fraud: `SET 'annalog.owner' = 'team-risk';
SET 'annalog.tags' = 'pager';

INSERT INTO sales.fraud_alerts
SELECT o.id, o.customer_id, p.provider, CAST(o.total - p.euros AS DECIMAL(12, 2))
FROM sales.orders AS o JOIN sales.payments AS p ON p.order_id = o.id
WHERE p.euros < o.total;
`,
  dashboard: `SET 'annalog.owner' = 'team-data';

CREATE TEMPORARY TABLE bestsellers (category STRING, units INT, revenue DOUBLE, PRIMARY KEY (category) NOT ENFORCED)
WITH ('connector' = 'elasticsearch-7', 'hosts' = 'http://search.example:9200', 'index' = 'bestsellers');

INSERT INTO bestsellers SELECT category, units, CAST(revenue AS DOUBLE) FROM analytics.category_sales;
`,
};
