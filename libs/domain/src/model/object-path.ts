/** Where a table, view or function is within its catalog. */
export interface ObjectPath {
  readonly database: string;
  readonly name: string;
}
