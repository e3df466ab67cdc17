-- A small shop. Load it with: annalog sql -f examples/shop.sql
CREATE CATALOG IF NOT EXISTS shop WITH ('type' = 'annalog', 'default-database' = 'sales');
USE CATALOG shop;

CREATE TABLE IF NOT EXISTS orders (
  id     BIGINT,
  coupon STRING,
  ts     TIMESTAMP_LTZ(3),
  WATERMARK FOR ts AS ts - INTERVAL '5' SECOND
) COMMENT 'One row per order' WITH (
  'connector' = 'kafka',
  'topic' = 'orders',
  'properties.bootstrap.servers' = 'kafka.example:9092',
  'format' = 'json'
);

CREATE TABLE IF NOT EXISTS coupon_uses (
  coupon STRING PRIMARY KEY NOT ENFORCED,
  uses   BIGINT
) WITH (
  'connector' = 'jdbc',
  'url' = 'jdbc:postgresql://db.example:5432/shop',
  'table-name' = 'coupon_uses',
  'username' = 'flink',
  'password' = 'sealed-before-it-is-stored'
);

-- Only Flink can run this, so Annalog skips it with a notice.
INSERT INTO coupon_uses SELECT coupon, COUNT(*) FROM orders GROUP BY coupon;
