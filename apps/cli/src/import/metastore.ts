import { wantsHiveTable } from '#catalogs';
import { type CatalogBaseTable, ownValue, parseList, quoteString } from '#domain';

/** Why a job that uses this table would still call a Hive Metastore, if it would. */
export function metastoreNeedOf({ kind, options }: CatalogBaseTable): string | undefined {
  if (kind === 'VIEW') return undefined;
  const option = (key: string): string | undefined => ownValue(options, key)?.toLowerCase();
  if (wantsHiveTable({ options })) return "Flink's Hive connector works only through a Hive catalog.";

  const icebergCatalog = option('catalog-type') ?? option('catalog-impl') ?? 'hive';
  if (option('connector') === 'iceberg' && /^hive$|\.hivecatalog$/.test(icebergCatalog)) {
    return "Iceberg keeps this table's current version in a Hive catalog.";
  }
  const key = Object.keys(options).find((key) => pointsToMetastore(key, option(key) ?? ''));
  return key === undefined ? undefined : `Its option ${quoteString(key)} points to the metastore.`;
}

function pointsToMetastore(key: string, value: string): boolean {
  if (key === 'sink.partition-commit.policy.kind') return parseList(value).includes('metastore');
  if (key === 'metastore') return value === 'hive';
  if (key === 'hive_sync.enable' || key === 'hive_sync.enabled') return value === 'true';
  return value.startsWith('thrift://');
}
