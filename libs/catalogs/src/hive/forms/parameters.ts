import { type Described, type Options, ownValue, quoteString, unsupported } from '#domain';
import { isStorageOption, LOCATION, STANDING_OPTIONS } from './storage.js';

// The parameters of a Hive table or partition, which hold its comment, its options and Hive's own bookkeeping.

export const DDL_TIME = 'transient_lastDdlTime';
export const STATISTICS_ARE_EXACT = 'COLUMN_STATS_ACCURATE';
export const EXTERNAL = 'EXTERNAL';
export const IS_EXTERNAL = 'hive.is-external';
export const ICEBERG_METADATA = 'metadata_location';

export const STATISTICS_PARAMETERS = {
  rowCount: 'numRows',
  fileCount: 'numFiles',
  totalSize: 'totalSize',
  rawDataSize: 'rawDataSize',
} as const;

/** They change with the data, so as options they would make equal definitions differ. */
const BOOKKEEPING = new Set<string>([
  DDL_TIME,
  STATISTICS_ARE_EXACT,
  EXTERNAL,
  'is_generic',
  'numFilesErasureCoded',
  ...Object.values(STATISTICS_PARAMETERS),
]);

export type Changes = Options<string | undefined>;

export function describedBy(parameters: Options = {}): Described {
  const options = Object.entries(parameters).filter(([key]) => key !== 'comment' && !BOOKKEEPING.has(key));
  return { comment: ownValue(parameters, 'comment') || undefined, options: Object.fromEntries(options) };
}

/** The options, and the comment, that differ. Writing only those keeps whatever Annalog does not show. */
export function changesBetween(before: Described | undefined, after: Described): Changes {
  if (Object.hasOwn(after.options, 'comment')) {
    throw unsupported("Hive keeps the comment where the option 'comment' would be. Give it as the comment.");
  }
  const flatten = (described?: Described): Changes => ({ ...described?.options, comment: described?.comment });
  const [old, next] = [flatten(before), flatten(after)];
  const changed = Object.keys({ ...old, ...next }).filter((key) => ownValue(old, key) !== ownValue(next, key));
  return Object.fromEntries(changed.map((key) => [key, ownValue(next, key)]));
}

export function changeParameters(parameters: Options = {}, changes: Changes): Options {
  const own = Object.entries(changes).filter(
    ([key]) => !isStorageOption(key) && key !== IS_EXTERNAL && key !== DDL_TIME,
  );
  // Hive answers some queries from figures that are marked exact, without looking at the files.
  const outdates = [LOCATION, ...Object.values(STATISTICS_PARAMETERS)].some((key) => changes[key] !== undefined);
  const unmarked = outdates && { [STATISTICS_ARE_EXACT]: undefined };
  const merged = Object.entries({ ...parameters, ...unmarked, ...Object.fromEntries(own) });
  return Object.fromEntries(merged.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/** Leaving one of these out of a definition must not move a table's files, or hand them to Hive to delete. */
export function standingNotices(changes: Changes): string[] {
  const kept = [...STANDING_OPTIONS, IS_EXTERNAL].filter((key) => key in changes && changes[key] === undefined);
  return kept.map((key) => `Hive keeps what the option ${quoteString(key)} said. To change that, set it.`);
}
