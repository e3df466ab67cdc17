import type { CatalogBaseTable } from '#domain';
import { isUnseen, namesOf, type SourceTable } from '#sql';
import type { TableRef, TracedTable } from './trace.js';

interface Use {
  readonly table: SourceTable;
  readonly columns: Set<string>;
  /** Of the columns that are used only in part, each way to a field, by its JSON. */
  readonly fields: Map<string, Map<string, readonly string[]>>;
  isPartial: boolean;
}

/** The tables that a trace uses in one way, each once, with the columns that it uses of each. */
export class TableUses {
  /** By name, and then by definition, since a script may declare one name twice. */
  private readonly uses = new Map<string, Map<CatalogBaseTable | undefined, Use>>();
  private readonly found = new Map<SourceTable, Use>();

  constructor(private readonly refOf: (table: SourceTable) => TableRef) {}

  get all(): Readonly<Use>[] {
    return [...this.uses.values()].flatMap((uses) => [...uses.values()]);
  }

  add(table: SourceTable, columns: Iterable<string> = [], isPartial = false): void {
    const use = this.found.get(table) ?? this.find(table);
    for (const column of columns) {
      use.columns.add(column);
      use.fields.delete(column);
    }
    use.isPartial ||= isPartial;
  }

  addField(table: SourceTable, column: string, field: readonly string[]): void {
    const { columns, fields } = this.found.get(table) ?? this.find(table);
    if (!columns.has(column)) fields.set(column, new Map());
    columns.add(column);
    fields.get(column)?.set(JSON.stringify(field), field);
  }

  of(table: SourceTable): Readonly<Use> | undefined {
    return this.found.get(table);
  }

  has(table: SourceTable, column: string): boolean {
    return this.of(table)?.columns.has(column) ?? false;
  }

  list(): TracedTable[] {
    return this.all.map(({ table, columns, fields, isPartial }) => {
      const { definition } = table;
      const known = namesOf(definition?.columns ?? []).filter((column) => columns.has(column));
      return {
        ...this.refOf(table),
        ...(definition && { definition: { ...definition, columns: definition.columns.filter((it) => !isUnseen(it)) } }),
        columns: [...new Set([...known, ...columns])],
        ...(fields.size > 0 && { fields: new Map(Array.from(fields, ([name, ways]) => [name, [...ways.values()]])) }),
        ...(isPartial && { isPartial }),
      };
    });
  }

  private find(table: SourceTable): Use {
    const name = JSON.stringify(this.refOf(table));
    const uses = this.uses.get(name) ?? new Map<CatalogBaseTable | undefined, Use>();
    const key = table.isDeclared ? table.definition : undefined;
    const use = uses.get(key) ?? { table, columns: new Set(), fields: new Map(), isPartial: false };
    this.uses.set(name, uses.set(key, use));
    this.found.set(table, use);
    return use;
  }
}
