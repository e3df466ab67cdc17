// The table that every subject stores: 20 columns and 6 options. No two tables share a column's name.

export const DATABASE = 'sales';

/** The option that an alter sets. */
export const VERSION = 'properties.group.id';

const TYPES = ['BIGINT', 'VARCHAR(2147483647)', 'DECIMAL(12, 2)', 'TIMESTAMP(3)', 'BOOLEAN'];
export const COLUMN_COUNT = 20;

/** Of the commits that fill a catalog. Small enough that a history has many commits, and large enough to be cheap. */
export const BATCH_SIZE = 100;

export const tableName = (index) => `orders_${String(index).padStart(7, '0')}`;
export const columnName = (index, position) => `field_${position}_${index}`;
export const versionText = (version) => `readers-${version}`;

export function tableOf(index, version = 0) {
  const columns = [];
  for (let position = 0; position < COLUMN_COUNT; position++) {
    columns.push({ name: columnName(index, position), type: TYPES[position % TYPES.length] });
  }
  const options = {
    connector: 'kafka',
    topic: `orders-${index}`,
    format: 'json',
    'scan.startup.mode': 'earliest-offset',
    'properties.bootstrap.servers': 'kafka.example:9092',
    [VERSION]: versionText(version),
  };
  return { name: tableName(index), columns, options };
}

/** Throws unless what a subject answered is that table, and at that version if one is given. */
export function checkTable({ name, lastColumn, version }, index, expectedVersion) {
  const isRight =
    name === tableName(index) &&
    lastColumn === columnName(index, COLUMN_COUNT - 1) &&
    (expectedVersion === undefined ? version !== undefined : version === versionText(expectedVersion));
  if (isRight) return;
  const found = JSON.stringify({ name, lastColumn, version });
  throw new Error(`Asked for ${tableName(index)} at version ${expectedVersion ?? 'any'}, and got ${found}.`);
}
