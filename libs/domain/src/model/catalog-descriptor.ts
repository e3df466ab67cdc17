import { invalid, unsupported } from '../errors.js';
import { type StoredText, visibleText } from '../secrets/secret.js';
import { checkObjectName, ownValue, quoteString } from '../text.js';
import type { Described } from './options.js';

/** What `CREATE CATALOG` says. The option `type` picks the implementation. */
export type CatalogDescriptor<V = string> = Described<V>;

export const DEFAULT_CATALOG = 'default_catalog';
export const DEFAULT_DATABASE = 'default_database';

/** The type whose contents live in the log. */
export const LOG_CATALOG_TYPE = 'annalog';
export const IN_MEMORY_CATALOG_TYPE = 'generic_in_memory';

const COMMON_OPTIONS = ['type', 'default-database', 'property-version'];

const OPTIONS_BY_TYPE = new Map([
  // Flink needs the last three to reach the service. They are allowed so that one script serves both.
  [LOG_CATALOG_TYPE, [...COMMON_OPTIONS, 'url', 'token', 'token-file']],
  [IN_MEMORY_CATALOG_TYPE, COMMON_OPTIONS],
]);

export function catalogTypeOf({ options }: CatalogDescriptor<StoredText>): string | undefined {
  const type = ownValue(options, 'type');
  return type === undefined ? undefined : visibleText(type);
}

export function defaultDatabaseOf({ options }: CatalogDescriptor<StoredText>): string {
  return visibleText(ownValue(options, 'default-database') ?? 'default');
}

export function checkDescriptor(descriptor: CatalogDescriptor<StoredText>): void {
  const types = [...OPTIONS_BY_TYPE.keys()].map(quoteString).join(', ');
  const type = catalogTypeOf(descriptor);
  if (type === undefined) throw invalid(`A catalog needs the option 'type', which is one of ${types}.`);

  const allowed = OPTIONS_BY_TYPE.get(type);
  if (!allowed) throw invalid(`There is no catalog type ${quoteString(type)}. The types are ${types}.`);

  const stray = Object.keys(descriptor.options).find((key) => !allowed.includes(key));
  if (stray !== undefined) {
    throw invalid(
      `A catalog of type ${quoteString(type)} has no option ${quoteString(stray)}. ` +
        `Its options are ${allowed.map(quoteString).join(', ')}.`,
    );
  }
  checkObjectName('database', defaultDatabaseOf(descriptor));
}

/** The log holds only the descriptor of a catalog of any other type. */
export function checkHoldsContents(descriptor: CatalogDescriptor<StoredText>): void {
  const type = catalogTypeOf(descriptor) ?? '';
  if (type === LOG_CATALOG_TYPE) return;
  throw unsupported(`The contents of a catalog of type ${quoteString(type)} are not in the log. Use a SQL session.`);
}
