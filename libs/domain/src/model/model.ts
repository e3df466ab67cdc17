import type { Described } from './options.js';
import type { Column, ColumnInput } from './table.js';

/** A machine-learning model, as `CREATE MODEL` defines it. Models have a namespace of their own. */
export interface CatalogModel<V = string> extends Described<V> {
  readonly inputs: readonly Column[];
  readonly outputs: readonly Column[];
}

export interface ModelInput extends Partial<Described> {
  readonly inputs?: readonly ColumnInput[];
  readonly outputs?: readonly ColumnInput[];
}
