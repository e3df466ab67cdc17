import { AnnalogError, attempt, type Position } from '#domain';
import { isUnseen, namesOf, type Origin, originsOf, positionFrom, type SourceTable } from '#sql';
import type { Review, Write } from '../scripts/review.js';
import { Edges } from './edges.js';
import { OriginWalk } from './origin-walk.js';
import { type OwnColumns, ownColumnsOf } from './own-columns.js';
import { TableUses } from './table-uses.js';
import type { TableRef, Trace, TracedTable, Unknown } from './trace.js';

/** Gathers the reviews of a script's statements, or that of one definition, into a trace. */
export class TraceBuilder {
  private readonly refOf = ({ catalog, database, name, isDeclared }: SourceTable): TableRef => ({
    catalog,
    database,
    name,
    ...(isDeclared && { job: this.job }),
  });
  private readonly reads = new TableUses(this.refOf);
  private readonly written = new TableUses(this.refOf);
  private readonly copies = new TableUses(this.refOf);
  /** Without their statements, whose syntax trees would fill the heap in a long script. */
  private readonly reviews: Pick<Review, 'writes' | 'used' | 'copies' | 'redirections'>[] = [];
  private readonly unknowns = new Map<string, Unknown>();

  constructor(private readonly job?: string) {}

  /** `start` is where the review's statement is in its script. */
  add(review: Review, start?: Position): void {
    const { writes, used, copies, redirections } = review;
    this.reviews.push({ writes, used, copies, redirections });
    for (const { table, columns, isPartial } of review.reads) this.reads.add(table, columns, isPartial);
    for (const { table, columns } of review.copies) this.copies.add(table, columns);
    for (const { table, fields, isPartial = fields.some(isUnseen) } of review.writes) {
      this.written.add(table, namesOf(fields), isPartial);
    }
    for (const { severity, reason, message, position } of review.problems) {
      const cause = reason ?? (severity === 'unseen' ? 'unseen' : 'invalid');
      this.note({ cause, message, ...(start && { position: positionFrom(start, position) }) });
    }
  }

  /** `defined` is the stored table whose trace this is. */
  build(defined?: SourceTable): Trace {
    const writes = this.reviews.flatMap((review) => review.writes);
    const own = new Map(this.reads.all.map(({ table }) => [table, this.ownColumnsOf(table)]));
    if (!this.bounded(() => this.findUsed([...own.values()]))) {
      for (const { table } of this.reads.all) this.reads.add(table, [], true);
    }
    this.findCopied();

    const declared = [...this.reads.all, ...this.written.all].map(({ table }) => table).filter((it) => it.isDeclared);
    const within = (defined ? [defined] : declared).map((table) => own.get(table) ?? this.ownColumnsOf(table));
    const redirected = this.job === undefined ? [] : this.findRedirected();
    return {
      reads: this.reads.list(),
      writes: this.written.list(),
      copies: this.copies.list(),
      ...(redirected.length > 0 && { redirected }),
      edges: this.edgesOf([...writes, ...within]).all,
      unknowns: [...this.unknowns.values()],
    };
  }

  private findUsed(own: readonly OwnColumns[]): void {
    const walk = new OriginWalk();
    const use = (origins: readonly Origin[]): void => {
      for (const { table, column, field } of walk.sourcesOf(origins)) {
        if (column !== undefined && field.length > 0) this.reads.addField(table, column, field);
        else this.reads.add(table, column === undefined ? [] : [column], column === undefined);
      }
    };
    use(this.reviews.flatMap(({ used }) => used));
    // A job computes the watermark of a table that it declares for every row, and fails on a row without that time.
    for (const { table } of own) {
      const watermark = table.isDeclared && table.definition?.kind === 'TABLE' && table.definition.watermark;
      if (watermark) this.reads.add(table, [watermark.column]);
    }
    // A watermark may use a computed column, and that uses only stored ones, so two rounds reach them all.
    for (let round = 0; round < 2; round++) {
      use(own.flatMap(({ table, fields }) => originsOf(fields.filter(({ name }) => this.reads.has(table, name)))));
    }
  }

  /** What a job uses of a copy, it uses of the stored table whose columns the copy has. */
  private findCopied(): void {
    const originals = new Map(this.reviews.flatMap(({ copies }) => copies.map(({ copy, table }) => [copy, table])));
    for (const { table, columns, isPartial } of [...this.reads.all, ...this.written.all]) {
      const original = table.definition && originals.get(table.definition);
      if (!original) continue;
      const known = original.definition && namesOf(original.definition.columns);
      this.copies.add(original, known?.filter((column) => columns.has(column)) ?? columns, isPartial);
    }
  }

  /** Each counts as using the columns that the job uses of its table anywhere. */
  private findRedirected(): TracedTable[] {
    const uses = new TableUses(this.refOf);
    for (const { table, definition } of this.reviews.flatMap(({ redirections }) => redirections)) {
      const own = { ...table, definition, isDeclared: true };
      for (const use of [this.reads.of(table), this.written.of(table)]) uses.add(own, use?.columns, use?.isPartial);
    }
    return uses.list();
  }

  /** If there are too many, those from what decides the rows are the first to be left out. */
  private edgesOf(writes: readonly Write[]): Edges {
    const edges = new Edges(this.refOf);
    this.bounded(() => {
      for (const write of writes) edges.addValues(write);
      for (const write of writes) edges.addRows(write);
    });
    return edges;
  }

  private ownColumnsOf(table: SourceTable): OwnColumns {
    const own = ownColumnsOf(table);
    for (const { message } of own.refusals) this.note({ cause: 'syntax', message });
    return own;
  }

  /** Whether the work was finished within its limit. */
  private bounded(work: () => void): boolean {
    const error = attempt(work);
    if (!(error instanceof AnnalogError)) return true;
    this.note({ cause: 'too_large', message: `The lineage is traced only in part. ${error.message}` });
    return false;
  }

  private note(unknown: Unknown): void {
    this.unknowns.set(JSON.stringify(unknown), unknown);
  }
}
