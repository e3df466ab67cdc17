import { loggedCatalogs } from '#catalogs';
import {
  type AnnalogError,
  attempt,
  type CatalogMaterializedTable,
  defineStartMode,
  type EntryRef,
  queryOf,
  quoteName,
  same,
  type SecretPolicy,
  type StoredText,
  type TableInput,
  unsupported,
  visibleText,
} from '#domain';
import { asRefusal } from '#lineage';
import { ScriptChecker } from '#session';
import { concealQuery, namesIn, nodesIn, parseStoredQuery, printWrittenQuery, withoutCatalog } from '#sql';
import { type CatalogObject, keyOf } from '../reading/objects.js';
import { FileSecrets, type Sandbox } from '../reading/sandbox.js';
import type { Clause, Declaration } from './declarations.js';
import { type FileProblem, problemAt } from './sources.js';

/** Runs declarations in a sandbox, each after those that it turns out to need. */
export class Loader {
  /** By key. */
  readonly failed = new Map<string, FileProblem>();
  /** By key, what fails for want of another object that has failed, and which that is. */
  readonly blocked = new Map<string, EntryRef>();
  /** By key, the views whose files are unchanged but do not resolve. They are in the sandbox as they are stored. */
  readonly unresolved = new Map<string, FileProblem>();
  private readonly waiting: Map<string, Declaration>;
  /** For the statements that no temporary object comes before. */
  private readonly plainSession: ScriptChecker;

  constructor(
    private readonly declarations: ReadonlyMap<string, Declaration>,
    private readonly sandbox: Sandbox,
    private readonly policy: SecretPolicy,
    private readonly live: ReadonlyMap<string, CatalogObject> = new Map(),
  ) {
    this.waiting = new Map(declarations);
    this.plainSession = this.newSession();
  }

  async load(): Promise<void> {
    const writes = [...this.waiting.values()].flatMap(({ create }) => create?.write ?? []);
    await this.sandbox.readAhead(writes.flatMap((write) => ('query' in write ? namesIn(nodesIn(write.query)) : [])));
    const databases = [...this.waiting.values()].filter(({ subject }) => subject.kind === 'database');
    for (const declaration of databases) await this.declare(declaration);
    for (const declaration of this.waiting.values()) await this.declare(declaration);
  }

  private async declare({ subject, create, alters }: Declaration): Promise<void> {
    const key = keyOf(subject);
    if (!this.waiting.delete(key)) return;
    for (const clause of create ? [create, ...alters] : alters) {
      const refusal = await this.runAfterNeeds(clause);
      if (!refusal) continue;
      const stored = clause === create ? this.asStored(clause, this.live.get(key)) : undefined;
      const cause = this.failedNeedOf(subject);
      if (stored) this.sandbox.put(stored);
      if (cause) this.blocked.set(key, cause);
      else (stored ? this.unresolved : this.failed).set(key, problemAt(clause.source, this.explained(refusal)));
      return;
    }
  }

  /** Among its database and what the last statement looked for. */
  private failedNeedOf({ database }: EntryRef): EntryRef | undefined {
    const needs = [keyOf({ kind: 'database', database, name: database }), ...this.sandbox.sought];
    const cause = needs.find((key) => this.failed.has(key) || this.blocked.has(key));
    return cause === undefined ? undefined : this.declarations.get(cause)?.subject;
  }

  /** A session finds nothing in a catalog that only Flink has, which does not mean that nothing is there. */
  private explained(refusal: AnnalogError): AnnalogError {
    const catalog = [...this.sandbox.unseen].map(quoteName).find((name) => refusal.message.includes(name));
    if (catalog === undefined || refusal.code === 'unsupported') return refusal;
    return unsupported(`It uses catalog ${catalog}, which the server lacks or cannot look into.`, refusal);
  }

  private async runAfterNeeds(clause: Clause): Promise<AnnalogError | undefined> {
    for (;;) {
      this.sandbox.sought.clear();
      this.sandbox.unseen.clear();
      const refusal = await this.run(clause).then(() => undefined, asRefusal);
      const needed = [...this.sandbox.sought].flatMap((key) => this.waiting.get(key) ?? []);
      if (!refusal || needed.length === 0) return refusal;
      for (const declaration of needed) await this.declare(declaration);
    }
  }

  private async run({ source, write, home, temporaries }: Clause): Promise<void> {
    const { state } = this.sandbox;
    const database = 'database' in write ? write.database : undefined;
    if (write.kind === 'createDatabase' && database !== undefined && state.databases.has(database)) {
      this.sandbox.apply([{ type: 'AlterDatabase', name: database, alteration: write.definition }]);
      return;
    }
    const session = temporaries.length === 0 ? this.plainSession : this.newSession();
    for (const temporary of temporaries) {
      session.moveTo(temporary.home.catalog, temporary.home.database);
      // One that fails matters only if this statement uses it, and then this fails too.
      await session.run(temporary.source.text, temporary.write).catch(asRefusal);
    }
    session.moveTo(home.catalog, home.database);
    await session.run(source.text, write);
  }

  private newSession(): ScriptChecker {
    const { commands, queries } = this.sandbox.ports;
    return new ScriptChecker({ policy: this.policy, logged: loggedCatalogs(commands, queries) });
  }

  /** The live view, if this statement has its query. Then the fault is in what it reads, and the diff will say so. */
  private asStored({ write }: Clause, live: CatalogObject | undefined): CatalogObject | undefined {
    if (live?.kind !== 'table' || live.definition.kind === 'TABLE') return undefined;
    const { definition } = live;
    const isView = definition.kind === 'VIEW';
    if (!('query' in write) || write.kind !== (isView ? 'createView' : 'createMaterializedTable')) return undefined;

    const stored = visibleText(queryOf(definition) ?? '');
    const texts = [stored, withoutCatalog(stored, this.sandbox.state.name)];
    if (definition.originalQuery !== undefined) texts.push(visibleText(definition.originalQuery));
    const written = printWrittenQuery(write.query);
    const masked = concealQuery(written, this.policy) ?? written;
    if (!texts.some((text) => attempt(() => printWrittenQuery(parseStoredQuery(text))) === masked)) return undefined;
    if (write.kind === 'createMaterializedTable' && definition.kind === 'MATERIALIZED_TABLE') {
      return this.saysNothingNew(write.table, definition) ? live : undefined;
    }
    if (write.kind !== 'createView') return undefined;
    const names = definition.columns.map(({ name }) => name);
    return same(write.columnNames ?? names, names)
      ? { ...live, definition: { ...definition, comment: write.comment } }
      : undefined;
  }

  /** Beside its query. A change to a table whose statement fails could only be passed over, so it is an error. */
  private saysNothingNew(written: TableInput, stored: CatalogMaterializedTable<StoredText>): boolean {
    const { comment, partitionKeys = [], primaryKey, immutableColumns, distribution, refresh } = written;
    const options = new FileSecrets(this.policy).protectOptions(written.options);
    const { freshness = stored.refresh.freshness, logicalMode = 'AUTOMATIC' } = refresh ?? {};
    return same(
      [
        comment,
        options,
        partitionKeys,
        primaryKey?.columns,
        immutableColumns?.columns,
        distribution?.buckets,
        distribution?.keys ?? [],
        refresh?.startMode && defineStartMode(refresh.startMode),
        freshness,
        logicalMode,
      ],
      [
        stored.comment,
        stored.options,
        stored.partitionKeys,
        stored.primaryKey?.columns,
        stored.immutableColumns?.columns,
        stored.distribution?.buckets,
        stored.distribution?.keys ?? [],
        stored.refresh.startMode,
        stored.refresh.freshness,
        stored.refresh.logicalMode,
      ],
    );
  }
}
