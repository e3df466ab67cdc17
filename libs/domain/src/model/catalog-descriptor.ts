import { didYouMean } from '../did-you-mean.js';
import { type AnnalogError, invalid, unsupported } from '../errors.js';
import { parseDuration } from '../input/time.js';
import { type StoredText, visibleText } from '../secrets/secret.js';
import { checkObjectName, ownValue, quoteName, quoteString } from '../text.js';
import type { Described } from './options.js';

/** What `CREATE CATALOG` says. The option `type` picks the implementation. */
export interface CatalogDescriptor<V = string> extends Described<V> {
  /** Flink has taken it out of its catalog store. The catalog and its contents remain. */
  readonly removedFromStore?: true;
}

export const DEFAULT_CATALOG = 'default_catalog';
export const DEFAULT_DATABASE = 'default_database';

/** The type whose contents live in the log. */
export const LOG_CATALOG_TYPE = 'annalog';
export const IN_MEMORY_CATALOG_TYPE = 'generic_in_memory';
/** A Hive Metastore finds a name in any case, and lists it in lower case. */
export const HIVE_CATALOG_TYPE = 'hive';

/** The catalogs of well-known connectors. Their code is Java, so only Flink can open them. */
export const FLINK_ONLY_TYPES = [
  'paimon',
  'paimon-generic',
  'iceberg',
  'hudi',
  'fluss',
  'glue',
  'pulsar-catalog',
  'kudu',
  'delta-catalog',
  'doris',
  'starrocks',
];

export const TRACK_OPTION = 'annalog.track';

const COMMON_OPTIONS = ['type', 'default-database', 'property-version'];

/** With one of these, Flink's plugin opens another catalog, or the past of one. */
export const POINTER_OPTIONS = ['catalog', 'as-of'];

interface ValueRule {
  readonly accepts: (text: string) => boolean;
  readonly needs: string;
}

/** Flink also takes bare milliseconds, and ISO 8601. */
const TIMEOUT: ValueRule = {
  accepts: (text) => Boolean(parseDuration(text)) || /^(?:0*[1-9]\d*|P[\dTDHMS.]*[1-9][\dTDHMS.]*)$/i.test(text),
  needs: "a duration above 0, such as '30 s'",
};

/** A value that the plugin cannot read would close the catalog to every session of Flink. */
const PLUGIN_VALUES: Readonly<Record<string, ValueRule>> = {
  'connect-timeout': TIMEOUT,
  'request-timeout': TIMEOUT,
  'max-retries': { accepts: (text) => /^\d{1,9}$/.test(text), needs: 'a whole number that is not negative' },
  'lower-case-names': { accepts: (text) => /^(?:true|false)$/i.test(text), needs: "'true' or 'false'" },
};

/** Only Flink's plugin reads these. They are allowed so that one script, and one store, serves both. */
const PLUGIN_OPTIONS = ['url', 'token', 'token-file', ...Object.keys(PLUGIN_VALUES), ...POINTER_OPTIONS];

const OPTIONS_BY_TYPE = new Map([
  [LOG_CATALOG_TYPE, [...COMMON_OPTIONS, ...PLUGIN_OPTIONS]],
  [IN_MEMORY_CATALOG_TYPE, COMMON_OPTIONS],
]);

export function catalogTypeOf({ options }: CatalogDescriptor<StoredText>): string | undefined {
  const type = ownValue(options, 'type');
  return type === undefined ? undefined : visibleText(type);
}

export function defaultDatabaseOf({ options }: CatalogDescriptor<StoredText>): string {
  return visibleText(ownValue(options, 'default-database') ?? 'default');
}

/** The log holds only the descriptor of a catalog of any other type, or of one that points elsewhere. */
export function holdsContents(descriptor: CatalogDescriptor<StoredText>): boolean {
  return catalogTypeOf(descriptor) === LOG_CATALOG_TYPE && pointerOf(descriptor) === undefined;
}

export function isFlinkOnly(descriptor: CatalogDescriptor<StoredText>): boolean {
  return FLINK_ONLY_TYPES.includes(catalogTypeOf(descriptor) ?? '');
}

/** How often a catalog of another type is read for changes, in milliseconds. */
export function trackingIntervalOf({ options }: CatalogDescriptor<StoredText>): number | undefined {
  return parseDuration(visibleText(ownValue(options, TRACK_OPTION) ?? '')) || undefined;
}

export function isTracked(descriptor: CatalogDescriptor<StoredText>): boolean {
  return trackingIntervalOf(descriptor) !== undefined;
}

/** Whether the log takes a record of contents that are elsewhere: from tracking, or from what Flink reports. */
export function isRecorded(descriptor: CatalogDescriptor<StoredText>): boolean {
  return isTracked(descriptor) || isFlinkOnly(descriptor);
}

/** Whether the log can be asked what a catalog holds, as the truth or as a record of it. */
export function describesContents(descriptor: CatalogDescriptor<StoredText>): boolean {
  return holdsContents(descriptor) || isRecorded(descriptor);
}

/** Flink's store leaves out `default_catalog`, since each of its sessions has a built-in one. */
export function isInStore(name: string, descriptor: CatalogDescriptor<StoredText>): boolean {
  return name !== DEFAULT_CATALOG && !descriptor.removedFromStore;
}

/** The options of any other type are its factory's to check. */
export function checkDescriptor(descriptor: CatalogDescriptor<StoredText>): void {
  const type = catalogTypeOf(descriptor);
  if (!type?.trim()) throw invalid("A catalog needs the option 'type'.");
  const allowed = OPTIONS_BY_TYPE.get(type);
  if (!allowed) {
    if (ownValue(descriptor.options, TRACK_OPTION) === undefined || isTracked(descriptor)) return;
    throw invalid(`The option '${TRACK_OPTION}' must be a duration above 0, such as '5 min'.`);
  }

  const stray = Object.keys(descriptor.options).find((key) => !allowed.includes(key));
  if (stray !== undefined) {
    throw invalid(
      `A catalog of type ${quoteString(type)} has no option ${quoteString(stray)}.${didYouMean(stray, allowed)} ` +
        `Its options are ${allowed.map(quoteString).join(', ')}.`,
    );
  }
  checkObjectName('database', defaultDatabaseOf(descriptor));
  for (const [key, { accepts, needs }] of Object.entries(PLUGIN_VALUES)) {
    const value = ownValue(descriptor.options, key);
    if (typeof value === 'string' && !accepts(value)) throw invalid(`The option ${quoteString(key)} must be ${needs}.`);
  }
}

export function checkHoldsContents(descriptor: CatalogDescriptor<StoredText>): void {
  if (holdsContents(descriptor)) return;
  const type = catalogTypeOf(descriptor) ?? '';
  const pointer = pointerOf(descriptor);
  if (type === LOG_CATALOG_TYPE && pointer !== undefined) {
    throw unsupported(
      `A catalog with the option ${quoteString(pointer)} points Flink to another one, and has no contents of its own. ` +
        'Use that catalog here.',
    );
  }
  if (isRecorded(descriptor)) throw onlyRecords(descriptor);
  throw unsupported(
    `The contents of a catalog of type ${quoteString(type)} are not in the log. So it keeps no history, ` +
      'takes no atomic script or dry run, and is reached only through a gateway.',
  );
}

export function onlyRecords(descriptor: CatalogDescriptor<StoredText>): AnnalogError {
  return unsupported(
    `The contents of a catalog of type ${quoteString(catalogTypeOf(descriptor) ?? '')} are not in the log, which ` +
      'only records them. So no DDL, restore or revert can change them there. Make the change in that catalog itself.',
  );
}

export function nothingRecorded(name: string, descriptor: CatalogDescriptor<StoredText>): AnnalogError {
  const advice = isFlinkOnly(descriptor)
    ? "Open it in Flink, and report it with the plugin's procedure sys.report_catalog."
    : 'Its record begins with its first sync.';
  return unsupported(
    `Catalog ${quoteName(name)} is of type ${quoteString(catalogTypeOf(descriptor) ?? '')}, and the log has no ` +
      `record of what it holds. ${advice}`,
  );
}

function pointerOf({ options }: CatalogDescriptor<StoredText>): string | undefined {
  return POINTER_OPTIONS.find((key) => ownValue(options, key) !== undefined);
}
