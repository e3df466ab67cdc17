import {
  type CatalogDescriptor,
  type CatalogTable,
  type CatalogView,
  type Column,
  type ColumnMetadata,
  compareCodePoints,
  type Distribution,
  type ObjectPath,
  type Options,
  printType,
  quoteName,
  type SecretPolicy,
} from '#domain';
import { printString } from '../lexing/string-literal.js';
import { concealQuery } from '../secrets/masking.js';
import { parseType } from '../types/parse-type.js';

// What SHOW CREATE answers, laid out as Flink lays it out.

export function printCreateCatalog(
  name: string,
  { comment, options }: CatalogDescriptor,
  policy: SecretPolicy,
): string {
  return lines(
    `CREATE CATALOG ${quoteName(name)}`,
    comment !== undefined && printComment(comment),
    printWith(options, policy),
  );
}

export function printCreateTable(catalog: string, path: ObjectPath, table: CatalogTable, policy: SecretPolicy): string {
  const { columns, watermark, primaryKey, comment, distribution, partitionKeys, options } = table;
  const elements = columns.map(printColumn);
  if (watermark) elements.push(`WATERMARK FOR ${quoteName(watermark.column)} AS ${watermark.expression}`);
  if (primaryKey) {
    elements.push(
      `CONSTRAINT ${quoteName(primaryKey.name)} PRIMARY KEY ${printNames(primaryKey.columns)} NOT ENFORCED`,
    );
  }
  return lines(
    `CREATE TABLE ${printQualifiedName(catalog, path)} ${block(elements)}`,
    comment && printComment(comment),
    distribution && printDistribution(distribution),
    partitionKeys.length > 0 && `PARTITIONED BY ${printNames(partitionKeys)}`,
    printWith(options, policy),
  );
}

export function printCreateView(catalog: string, path: ObjectPath, view: CatalogView, policy: SecretPolicy): string {
  return lines(
    `CREATE VIEW ${printQualifiedName(catalog, path)} ${block(view.columns.map(({ name }) => quoteName(name)))}`,
    view.comment && printComment(view.comment),
    `AS ${concealQuery(view.expandedQuery, policy) ?? view.expandedQuery}`,
  );
}

export function printQualifiedName(catalog: string, { database, name }: ObjectPath): string {
  return [catalog, database, name].map(quoteName).join('.');
}

export function printMetadata({ key, virtual }: ColumnMetadata): string {
  return `METADATA${key === undefined ? '' : ` FROM ${printString(key)}`}${virtual ? ' VIRTUAL' : ''}`;
}

/** Masked, and in the order of their keys. */
export function printableOptions(options: Options, policy: SecretPolicy): [key: string, value: string][] {
  return Object.entries(policy.maskOptions(options)).sort(([a], [b]) => compareCodePoints(a, b));
}

function printColumn({ name, type, expression, metadata, comment }: Column): string {
  const definition = expression === undefined ? type && printType(parseType(type), 'serializable') : `AS ${expression}`;
  return [quoteName(name), definition, metadata && printMetadata(metadata), comment && printComment(comment)]
    .filter(Boolean)
    .join(' ');
}

function printDistribution({ kind, keys, buckets }: Distribution): string {
  const by = keys.length > 0 ? ` BY ${kind ?? ''}${printNames(keys)}` : '';
  return `DISTRIBUTED${by}${buckets === undefined ? '' : ` INTO ${buckets} BUCKETS`}`;
}

function printWith(options: Options, policy: SecretPolicy): string | false {
  const entries = printableOptions(options, policy).map(
    ([key, value]) => `${printString(key)} = ${printString(value)}`,
  );
  return entries.length > 0 && `WITH ${block(entries)}`;
}

function printComment(comment: string): string {
  return `COMMENT ${printString(comment)}`;
}

function printNames(names: readonly string[]): string {
  return `(${names.map(quoteName).join(', ')})`;
}

function block(items: readonly string[]): string {
  return `(\n${items.map((item) => `  ${item}`).join(',\n')}\n)`;
}

function lines(...clauses: readonly (string | false | undefined)[]): string {
  return `${clauses.filter(Boolean).join('\n')}\n`;
}
