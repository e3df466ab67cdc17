import { AnnalogError, attempt, firstRepeat, type Kind, LIMITS, quoteName } from '#domain';
import {
  filled,
  type JobStatement,
  kindWrittenBy,
  namesOf,
  type ObjectName,
  type ParsedInJob,
  type Relation,
  renamed,
  type SessionStatement,
  type Sink,
  skimStatement,
  untyped,
  type WriteStatement,
} from '#sql';
import { asRefusal } from './as-refusal.js';
import { cannotSee } from './job-catalogs.js';
import type { DeclaredName, JobNames, JobObjects, JobTable } from './job-names.js';
import { type JobScope, routineOf, UNSEEN, UNSEEN_DEFINITION, viewFieldsOf } from './job-scope.js';
import { JobTables } from './job-tables.js';
import { reviewHints } from './review-hints.js';
import { reviewSink } from './review-sink.js';
import { reviewSkimmed } from './review-skimmed.js';
import { type Problem, Review } from './review.js';
import { filledByName } from './source-fields.js';

const RUNTIME_MODE = 'execution.runtime-mode';
const DIALECT = 'table.sql-dialect';

export const TOO_MANY_USES: Problem = {
  severity: 'doubtful',
  reason: 'too_large',
  message: `The script uses columns over ${LIMITS.jobColumnUses} times, so it is not followed from here on. Split it.`,
};

export interface ScriptStatement extends ParsedInJob {
  readonly text: string;
  readonly line: number;
}

/** Checks one statement of a script, and does to the script's names what Flink would. */
export class StatementReviewer {
  private readonly review: Review;
  private readonly names: JobNames;
  private readonly tables: JobTables;

  constructor(
    private readonly parsed: ScriptStatement,
    private readonly scope: JobScope,
  ) {
    this.review = new Review(parsed);
    this.names = scope.names;
    this.tables = new JobTables(scope, this.review);
  }

  async run(): Promise<Review> {
    const { scope, review } = this;
    if (scope.columnUses > LIMITS.jobColumnUses) {
      if (!scope.isCutShort) review.problems.push(TOO_MANY_USES);
      scope.isCutShort = true;
      return review;
    }
    await this.resolve();
    scope.columnUses += Math.max(review.used.length, review.references.length);
    return review;
  }

  private async resolve(): Promise<void> {
    const { statement, refusal, intended } = this.parsed;
    const { guesses } = this.names;
    if (refusal) this.review.refuse(refusal, statement ? undefined : this.whyUnparsed());
    await (statement ? this.check(statement) : this.skim()).catch((error: unknown) =>
      this.review.refuse(asRefusal(error)),
    );
    const doubt = statement && this.doubtSince(guesses);
    if (doubt) {
      await this.skim(true);
      this.review.doubt(doubt);
    }
    if (intended) await this.create('table', intended, { ...UNSEEN.table, review: this.review });
  }

  /** Why a statement that has been resolved may mean something else to Flink. */
  private doubtSince(guesses: number): Pick<Problem, 'reason' | 'message'> | undefined {
    if (this.names.guesses > guesses)
      return { reason: 'placeholder', message: 'It has a name that depends on a placeholder with no value.' };
    return this.scope.isHive && this.review.problems.length > 0
      ? { reason: 'unsupported', message: "Of Hive's dialect, only the names are checked." }
      : undefined;
  }

  private whyUnparsed(): Problem['reason'] {
    if (this.scope.isHive) return 'unsupported';
    return skimStatement(this.parsed.text).hasOpenSyntax ? 'placeholder' : undefined;
  }

  private async check(statement: JobStatement): Promise<void> {
    const { scope, review } = this;
    switch (statement.kind) {
      case 'query': {
        const { query, sink, isExplained } = statement;
        const result = await scope.query(query, this.parsed.text, review);
        review.use(result);
        if (!sink) return;
        const table = await scope.use('table', sink, review, sink.offset);
        const fields = reviewSink(result.fields, sink, table, review);
        if (!isExplained) await this.noteWrite(sink, table, { ...result, fields });
        return;
      }
      case 'read': {
        const { read, asOf } = statement;
        const isOfTable =
          read.kind === 'describeTable' || read.kind === 'showCreateTable' || read.kind === 'showPartitions';
        if (isOfTable && !asOf) this.note((await this.names.find('table', read)).problem);
        return;
      }
      case 'session':
        return this.changeSession(statement.change);
      case 'write':
        return this.write(statement.write);
      case 'job':
        return;
    }
  }

  private skim(isResolved = false): Promise<void> {
    return reviewSkimmed(this.parsed.text, this.scope, this.review, isResolved);
  }

  /** A USE that fails still moves, so that what follows is not looked for where the script was before. */
  private async changeSession(change: SessionStatement): Promise<void> {
    const { names } = this;
    if (change.kind === 'useCatalog') {
      const { catalog } = change;
      const { defaultDatabase, unseen } = await this.scope.catalogs.get(catalog);
      if (unseen !== undefined) this.review.add(cannotSee(unseen));
      // As in Flink, naming the current catalog keeps the current database.
      if (catalog !== names.current.catalog) names.current = { catalog, database: defaultDatabase };
    } else if (change.kind === 'useDatabase') {
      this.note(await names.problemOfDatabase(change));
      names.current = names.qualify(change);
    } else if (change.kind === 'set' || change.kind === 'reset') {
      const value = change.kind === 'set' ? change.value.toUpperCase() : undefined;
      if ((change.key ?? RUNTIME_MODE) === RUNTIME_MODE) this.scope.isBatch = value === 'BATCH';
      if ((change.key ?? DIALECT) === DIALECT) this.scope.isHive = value === 'HIVE';
    }
  }

  private async write(write: WriteStatement): Promise<void> {
    const { names, scope, review } = this;
    switch (write.kind) {
      case 'createCatalog': {
        const { unseen } = await scope.catalogs.create(write.catalog, write.descriptor, write.ifNotExists);
        if (unseen !== undefined) review.add(cannotSee(unseen));
        return;
      }
      case 'dropCatalog':
        scope.catalogs.drop(write.catalog);
        return;
      case 'createDatabase':
        // One that cannot be seen may be there already, with tables in it.
        if ((await names.problemOfDatabase(write))?.severity === 'refused') await names.setDatabase(write, true);
        return;
      case 'alterDatabase':
        this.note(await names.problemOfDatabase(write));
        return;
      case 'dropDatabase':
        if (!write.ifExists) this.note(await names.problemOfDatabase(write));
        return names.setDatabase(write, false);
      case 'createTable':
        return this.create('table', write, await this.tables.created(write));
      case 'createTableAs':
      case 'createMaterializedTable':
        return this.createFromQuery(write);
      case 'createView':
        return this.create('table', write, await this.view(write));
      case 'createFunction':
        return this.create('function', write, UNSEEN.function);
      case 'createModel': {
        const outputs = (write.model.outputs ?? []).map(({ name, type = null }) => ({ name, type }));
        return this.create('model', write, routineOf(outputs.length > 0 ? { outputs } : {}));
      }
      case 'alterTable':
        return this.change('table', write, (table) => this.tables.altered(table, write.changes));
      case 'alterView': {
        const view = await this.view(write);
        return this.change('table', write, () => view);
      }
      case 'renameTable':
        return this.rename('table', write, { ...write, name: write.newName });
      case 'renameModel':
        return this.rename('model', write, { ...write, name: write.newName.name });
      case 'dropTable':
      case 'dropFunction':
      case 'dropModel':
        return this.change(kindWrittenBy(write), write, () => undefined);
      case 'alterViewLabels':
      case 'addPartitions':
      case 'dropPartitions':
        return this.change('table', { ...write, ifExists: false }, (table) => table);
      case 'alterFunction':
      case 'alterModel':
        return this.change(kindWrittenBy(write), write, (found) => found);
      case 'alterCatalog':
      case 'alterMaterializedTable':
      case 'restore':
        review.add({
          severity: 'unseen',
          reason: 'unsupported',
          message: 'What this statement changes is not followed.',
        });
        return this.skim();
    }
  }

  /** A job that has run before has left its objects in the catalog, so one that exists is no mistake, and stays. */
  private async create<K extends Kind>(
    kind: K,
    name: DeclaredName & { readonly ifNotExists?: boolean },
    object: JobObjects[K],
  ): Promise<void> {
    if (!name.temporary) this.note(await this.names.problemOfDatabase(name));
    const { found } = await this.names.findDeclared(kind, name);
    // What only stands in for a CREATE that could not be parsed gives way to one that can.
    const standsIn = found && 'definition' in found && found.definition === UNSEEN_DEFINITION;
    const hides = found && 'stored' in found && !name.ifNotExists && this.isInSession(name);
    if (!found || standsIn || hides) await this.names.set(kind, name, object);
  }

  private async createFromQuery(write: WriteStatement<'createTableAs' | 'createMaterializedTable'>): Promise<void> {
    const { names, review } = this;
    const result = await this.scope.query(write.query, this.parsed.text, review);
    review.use(result);
    const created = await this.tables.fromQuery(write, result.fields);
    const { found } = await names.findDeclared('table', write);
    if ('verb' in write && write.verb !== 'CREATE') {
      const isStored = found?.stored && !this.isInSession(write);
      await names.set('table', write, isStored ? { ...created, stored: found.stored } : created);
    } else {
      await this.create('table', write, created);
    }

    const { found: table = created } = await names.findDeclared('table', write);
    // With IF NOT EXISTS, Flink writes to the table that is there.
    const isInsert =
      found && 'ifNotExists' in write && write.ifNotExists && write.table.columns.length === 0 && !write.columnOrder;
    const fields = isInsert
      ? reviewSink(result.fields, { ...write, offset: 0, fixed: [] }, found, review)
      : filledByName(table.fields, result.fields);
    return this.noteWrite(write, table, { ...result, fields });
  }

  private async noteWrite(
    name: ObjectName & Pick<Sink, 'hinted'>,
    written: JobTable,
    relation: Relation,
  ): Promise<void> {
    const table = await this.scope.sourceOf(name, written);
    if (!table) return;
    this.review.writes.push({ ...relation, table });
    if (this.scope.isTracing) reviewHints(table, name.hinted ?? {}, this.review);
  }

  private isInSession(name: ObjectName): boolean {
    return this.scope.catalogs.isSessions(this.names.qualify(name).catalog);
  }

  private async view(write: WriteStatement<'createView' | 'alterView'>): Promise<JobTable> {
    const { review } = this;
    const { fields: values, rows } = await this.scope.query(write.query, this.parsed.text, review);
    const listed = 'columnNames' in write ? write.columnNames : undefined;
    if (listed) review.use({ fields: values });
    const repeat = listed ? undefined : firstRepeat(namesOf(values));
    if (repeat !== undefined) review.note('refused', `Column ${quoteName(repeat)} is defined twice.`);
    const named = listed ? attempt(() => renamed(values, write.name, listed)) : values;
    if (named instanceof AnnalogError) review.refuse(named);
    const places = named instanceof AnnalogError ? filled(untyped(listed ?? []), values) : named;
    return { fields: viewFieldsOf(write.name, places, values, review), rows, review };
  }

  private rename(
    kind: Kind,
    name: DeclaredName & { readonly ifExists: boolean },
    newName: DeclaredName,
  ): Promise<void> {
    return this.change(kind, name, async (object) => {
      await this.names.set(kind, newName, object);
      return undefined;
    });
  }

  /** Puts what `changed` returns in the place of an object that must exist. */
  private async change<K extends Kind>(
    kind: K,
    name: DeclaredName & { readonly ifExists?: boolean },
    changed: (object: JobObjects[K]) => Promise<JobObjects[K] | undefined> | JobObjects[K] | undefined,
  ): Promise<void> {
    const { found, problem } = await this.names.findDeclared(kind, name);
    if (found) await this.names.set(kind, name, await changed(found));
    else if (!name.ifExists) this.note(problem);
  }

  private note(problem: Problem | undefined): void {
    if (problem) this.review.add(problem);
  }
}
