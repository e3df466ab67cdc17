import type { CatalogBaseTable, CatalogModificationEvent, Column, StoredText } from '#domain';

// Columns are most of a fold's memory, and few decisions look at them. As one string they take a fifth of the room,
// and are one object for the collector to visit rather than sixty.

const PACKED = Symbol('packed columns');
/** JSON never holds it bare, and escapes it briefly. */
const SEPARATOR = '\t';

type Table = CatalogBaseTable<StoredText>;

/** A table with that string in the place of its columns, as a snapshot holds it. */
export type FlatTable = Omit<Table, 'columns'> & { readonly columns: string };

interface PackedTable {
  readonly [PACKED]: string;
}

/** Kept until the present synchronous run ends. So within one decision, a table's columns are always the same objects. */
let unpacked: Map<PackedTable, readonly Column[]> | undefined;

function keepUnpacked(table: PackedTable, columns: readonly Column[]): readonly Column[] {
  // A new map each time. One that is emptied would carry what it held into the old generation.
  if (!unpacked) void Promise.resolve().then(() => (unpacked = undefined));
  (unpacked ??= new Map()).set(table, columns);
  return columns;
}

const UNPACKING: PropertyDescriptor = {
  enumerable: true,
  get(this: PackedTable) {
    return unpacked?.get(this) ?? keepUnpacked(this, unpack(this[PACKED]));
  },
};

/** An equal event, for a fold to keep. Its table's `columns` is a getter, in the same place among the fields. */
export function withPackedColumns(event: CatalogModificationEvent): CatalogModificationEvent {
  if (event.type !== 'TableCreated' && event.type !== 'TableAltered') return event;
  if (PACKED in event.table) return event;
  const { columns } = event.table;
  const table = fromFlat({ ...event.table, columns: pack(columns) });
  keepUnpacked(table, columns);
  return { ...event, table };
}

export function flatten(table: Table & Partial<PackedTable>): FlatTable {
  const flat: Record<string, unknown> = {};
  // A spread would call the getter.
  for (const field of Object.keys(table) as (keyof Table)[]) {
    flat[field] = field === 'columns' ? (table[PACKED] ?? pack(table.columns)) : table[field];
  }
  return flat as FlatTable;
}

export function fromFlat(flat: FlatTable): Table & PackedTable {
  const table = Object.defineProperty<Record<string, unknown>>({}, PACKED, { value: flat.columns });
  for (const field of Object.keys(flat) as (keyof FlatTable)[]) {
    if (field === 'columns') Object.defineProperty(table, field, UNPACKING);
    else if (flat[field] !== undefined) table[field] = flat[field];
  }
  return table as unknown as Table & PackedTable;
}

/** Two parts for each column: its name and its type, or nothing and its JSON. */
function pack(columns: readonly Column[]): string {
  const parts: string[] = [];
  for (const column of columns) {
    if (isBare(column)) parts.push(column.name, column.type);
    else parts.push('', JSON.stringify(column));
  }
  return parts.join(SEPARATOR);
}

function unpack(packed: string): Column[] {
  const parts = packed.split(SEPARATOR);
  const columns: Column[] = [];
  for (let at = 1; at < parts.length; at += 2) {
    const name = parts[at - 1];
    const rest = parts[at] ?? '';
    columns.push(name ? { name, type: rest } : (JSON.parse(rest) as Column));
  }
  return columns;
}

function isBare(column: Column): column is Column & { type: string } {
  for (const field in column) {
    if (field !== 'name' && field !== 'type' && column[field as keyof Column] !== undefined) return false;
  }
  return isPart(column.name) && isPart(column.type);
}

function isPart(text: string | null): boolean {
  return !!text && !text.includes(SEPARATOR);
}
