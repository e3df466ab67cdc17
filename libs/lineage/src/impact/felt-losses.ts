import { type CatalogBaseTable, type DataType, lossesBetween, same } from '#domain';
import { rowIn, sqlAnalyser } from '#sql';
import { counterpartOf, typeAt } from '../graph/shared-columns.js';
import type { TracedTable } from '../tracing/trace.js';
import type { Loss, TableLosses } from './table-losses.js';

/** How a job uses another definition of a changed table's dataset. */
export interface DatasetUse extends Pick<TracedTable, 'fields'> {
  readonly definition: Pick<CatalogBaseTable, 'options' | 'columns'> & { readonly kind?: CatalogBaseTable['kind'] };
  /** Without them, all are used. */
  readonly columns?: readonly string[];
  readonly isRead?: boolean;
}

type FieldPath = readonly string[];

/** Those of a table's losses that matter to this use of its dataset. */
export function feltLosses(use: DatasetUse, { dataset, byDataset, heir }: TableLosses): Loss[] {
  const { definition, columns, fields, isRead } = use;
  return byDataset.filter(({ rule, column, later }) => {
    // NOT NULL asks more of those who write, and nothing of those who read.
    if (rule === 'nullability' && isRead) return false;
    if (rule === 'primary-key') return !fitsKey(use, keyOf(heir));
    if (!column || !dataset) return true;
    const name = counterpartOf(column, columns ? definition.columns : [column], dataset);
    if (name === undefined || columns?.includes(name) === false) return false;
    const own = definition.columns.find((other) => other.name === name);
    if (rule !== 'type' || !own?.type || !column.type || !later?.type) return true;
    const used = (columns && fields?.get(name)) ?? [[]];
    const [ownType, before, after] = [own.type, column.type, later.type].map((type) => sqlAnalyser.parseType(type));
    return used.flatMap((path) => leavesOf(typeAt(ownType, path), path)).some((path) => narrows(before, after, path));
  });
}

/** A reader with no key relies on none. A run does not report its keys. */
function fitsKey({ definition, isRead }: DatasetUse, key: readonly string[] | undefined): boolean {
  const own = keyOf(definition);
  return definition.kind !== undefined && (same(own, key) || (isRead === true && !own));
}

function keyOf(definition: object | undefined): readonly string[] | undefined {
  return (definition as { primaryKey?: { columns: readonly string[] } } | undefined)?.primaryKey?.columns;
}

/** A ROW is read by its fields, so what counts is those that the job's own definition has. */
function leavesOf(type: DataType | undefined, path: FieldPath): FieldPath[] {
  return rowIn(type ?? null)?.fields.flatMap((field) => leavesOf(field.type, [...path, field.name])) ?? [path];
}

/** Whether the type of a field is narrower after the change, or the way to it is another. */
function narrows(before: DataType | undefined, after: DataType | undefined, [name, ...rest]: FieldPath): boolean {
  if (!before || !after) return before !== undefined;
  if (name === undefined || !rowIn(before) || before.kind !== after.kind)
    return lossesBetween(before, after).has('type');
  if ('element' in before && 'element' in after) return narrows(before.element, after.element, [name, ...rest]);
  const inner = typeAt(before, [name]);
  // A field that is spelt otherwise may still be the same one.
  return inner ? narrows(inner, typeAt(after, [name]), rest) : hasInAnyCase(before, name);
}

function hasInAnyCase(type: DataType, name: string): boolean {
  return rowIn(type)?.fields.some((field) => field.name.toLowerCase() === name.toLowerCase()) ?? false;
}
