import { parseSealed, stringifySealed, type StoredTable } from '#domain';
import { flatten, fromFlat } from '#events';

/** About twice an ordinary table. */
const KEPT_IN_HEAP = 4096;

/**
 * An equal definition that takes little of the heap, since a diff may hold thousands. A large one is kept as bytes
 * outside the heap, and is parsed for whoever looks at it.
 */
export function stow(definition: object): object {
  const json = stringifySealed(definition);
  if (json.length > KEPT_IN_HEAP)
    return parsedOnDemand(Buffer.from(json), Object.keys(definition), (definition as Partial<StoredTable>).kind);
  return 'columns' in definition ? fromFlat(flatten(definition as StoredTable)) : definition;
}

function parsedOnDemand(bytes: Buffer, fields: readonly string[], kind?: string): object {
  // Its target lasts at least to the end of a synchronous run, within which the fields are so always the same objects.
  let parsed: WeakRef<Record<string, unknown>> | undefined;
  function whole(): Record<string, unknown> {
    const value = parsed?.deref() ?? (parseSealed(bytes.toString()) as Record<string, unknown>);
    if (value !== parsed?.deref()) parsed = new WeakRef(value);
    return value;
  }
  const stowed: Record<string, unknown> = {};
  for (const field of fields) {
    // Ordering a diff asks each table its kind, with no pause.
    if (field === 'kind') stowed.kind = kind;
    else Object.defineProperty(stowed, field, { enumerable: true, get: () => whole()[field] });
  }
  return stowed;
}
