import { createHash } from 'node:crypto';
import type { Kind } from '#domain';
import type { Value } from './database.js';

/** A namespace within one catalog. Views are tables here. */
export type Namespace =
  | { readonly kind: 'catalog' | 'database' }
  | { readonly kind: Kind; readonly database: string }
  | { readonly kind: 'partition'; readonly database: string; readonly tableId: string };

/** A name, which different objects may hold at different times. */
export type Address = Namespace & { readonly name: string };

export const VALUE_ASPECTS = ['definition', 'statistics', 'column-statistics'] as const;

/** What an event can change of an object. Those up to `column-statistics` have a value, which the event holds whole. */
export const ASPECTS = [...VALUE_ASPECTS, 'name', 'partitions', 'partition-statistics'] as const;

export type Aspect = (typeof ASPECTS)[number];
export type ValueAspect = (typeof VALUE_ASPECTS)[number];

export const IN_NAMESPACE = 'catalog_key = ? AND database_key = ? AND table_id = ? AND kind = ?';
export const AT_ADDRESS = `${IN_NAMESPACE} AND name_key = ?`;

/** The condition of the index `tenures_by_end`, which a query must repeat to use it. */
export const HAS_ENDED = "until IS NOT NULL AND kind <> 'partition'";

/** Long text is indexed by its hash, which is one character longer than any text that stands for itself. */
export function indexKey(text: string): string {
  return text.length <= 64 ? text : `#${createHash('sha256').update(text).digest('hex')}`;
}

export function namespaceValues(catalog: string, namespace: Namespace): Value[] {
  const database = 'database' in namespace ? indexKey(namespace.database) : '';
  return [indexKey(catalog), database, 'tableId' in namespace ? namespace.tableId : '', namespace.kind];
}

/** Lists are ordered by `name_key`, so it is the name itself. Partitions have another order, and names of any length. */
export function addressValues(catalog: string, address: Address): Value[] {
  return [...namespaceValues(catalog, address), address.kind === 'partition' ? indexKey(address.name) : address.name];
}
