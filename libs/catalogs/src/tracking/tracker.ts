import {
  abbreviate,
  AnnalogError,
  type AnswerTo,
  type Catalog,
  type CatalogModificationEvent,
  catalogNotExist,
  type CatalogQuery,
  changeOf,
  CommandCatalog,
  type EntryRef,
  hasCode,
  isOfObject,
  isTracked,
  type Origin,
  quoteName,
  type SyncResult,
  type SyncStatus,
  type SyncStatuses,
  TRACK_OPTION,
  unavailable,
  unsupported,
} from '#domain';
import { cannotTrack } from '../descriptors/descriptors.js';
import type { CatalogHost } from '../host/catalog-host.js';
import { ForeignDefinitions } from '../hosted/foreign-definitions.js';
import { inOnePage } from '../hosted/hosted-catalog.js';
import type { CheckTurn } from '../locking/turns.js';
import { loggedCatalogs } from '../logged-catalogs.js';
import { CatalogDirectory, type DirectorySettings, type Log, type Place } from '../routing/catalog-directory.js';
import { findRenames } from './find-renames.js';
import { databaseRef, type Observation, type Rename } from './observation.js';
import { among, asKept, observe, recordedRefs } from './observe.js';
import { record, type Send } from './record.js';

const MOST_UNRECORDED = 50;

type Why = Pick<Origin, 'statement' | 'message'>;

/** Records what catalogs outside the log hold. The work on one catalog takes turns, on all nodes. */
export class Tracker {
  private readonly directory: CatalogDirectory;
  private readonly stopping = new AbortController();

  /** `system` is the log as the server itself uses it. */
  constructor(
    private readonly host: CatalogHost,
    private readonly system: Log,
    settings: DirectorySettings,
    private readonly statuses: SyncStatuses,
  ) {
    this.directory = new CatalogDirectory(host, system, settings);
  }

  /** Reads a tracked catalog whole, and records what has changed. `log` says on whose behalf. */
  async sync(catalog: string, log = this.system, why: Why = {}): Promise<SyncResult> {
    const place = await this.findTracked(catalog);
    return this.inTurn(place, async (checkTurn) => {
      const { id, revision: descriptorRevision } = place.entry;
      const attempt = { attemptedAt: new Date().toISOString(), descriptorRevision };
      try {
        const recorded = await recordedRefs(recordOf(catalog, log), () => true);
        const seen = await observe(await this.sourceOf(place), recorded);
        const result = await record(seen, recorded, this.sender(place, log, why, checkTurn));
        await this.statuses.write(id, { ...attempt, syncedAt: attempt.attemptedAt, ...summaryOf(result) });
        return result;
      } catch (failure) {
        if (this.stopping.signal.aborted) throw failure;
        const error = failure instanceof AnnalogError ? failure.message : "The server's log has the cause.";
        await this.statuses.write(id, { ...(await this.statuses.read(id)), ...attempt, state: 'failing', error });
        throw failure;
      }
    });
  }

  async status(catalog: string): Promise<SyncStatus> {
    return this.statuses.read((await this.findTracked(catalog)).entry.id);
  }

  /** Records DDL that Annalog has just carried out in a tracked catalog, as that catalog now returns it. */
  async recordWrite(
    place: Place,
    events: readonly CatalogModificationEvent[],
    log: Log,
    why: Why,
  ): Promise<SyncResult | undefined> {
    const { refs, renamed } = touchedBy(events);
    if (refs.length === 0) return undefined;
    return this.inTurn(place, async (checkTurn) => {
      const isTouched = among(refs);
      const recorded = await recordedRefs(recordOf(place.name, log), (name) => isTouched(databaseRef(name)));
      const seen = await observe(await this.sourceOf(place), recorded, isTouched);
      return record(
        { ...seen, renamed: asKept(renamed, recorded, seen) },
        recorded,
        this.sender(place, log, why, checkTurn),
      );
    });
  }

  /** Records what Flink has seen in a catalog that Annalog cannot open. `log` is the reporter's own, with its rights. */
  async recordReport(catalog: string, seen: Observation, log: Log, why: Why): Promise<SyncResult> {
    const place = await this.find(catalog);
    if (place.keeper !== 'log' || !this.directory.isReported(place.entry.definition)) {
      throw unsupported(
        `Catalog ${quoteName(catalog)} takes no report. Only a catalog that Flink alone can open does, ` +
          'and only if its descriptor is in the log.',
      );
    }
    return this.inTurn(place, async (checkTurn) => {
      const databases = new Set([...seen.present.map(({ ref }) => ref), ...seen.gone].map((ref) => ref.database));
      const held = recordOf(catalog, log);
      const recorded = await recordedRefs(held, (name) => databases.has(name));
      const { analyser, policy } = this.host.rules;
      const renamed = await findRenames(seen, recorded, held, new ForeignDefinitions(analyser, policy));
      return record({ ...seen, renamed }, recorded, this.sender(place, log, why, checkTurn));
    });
  }

  /** Ends each sync at its next call, and leaves its status as it was. */
  stop(): void {
    this.stopping.abort(unavailable('The server is shutting down.'));
  }

  private async find(catalog: string): Promise<Place> {
    const place = await this.directory.find(catalog);
    if (!place) throw catalogNotExist(catalog);
    return place;
  }

  private async findTracked(catalog: string): Promise<Place> {
    const place = await this.find(catalog);
    const [name, { definition }] = [quoteName(catalog), place.entry];
    if (!place.isHosted) throw unsupported(`Catalog ${name} is in the log, so there is nothing to sync.`);
    if (this.directory.isReported(definition)) {
      throw unsupported(`Only Flink can open catalog ${name}, so Flink has to report what it holds.`);
    }
    if (place.keeper !== 'log') throw cannotTrack();
    if (isTracked(definition)) return place;
    throw unsupported(`Catalog ${name} is not tracked. Run ALTER CATALOG ${name} SET ('${TRACK_OPTION}' = '5 min').`);
  }

  private inTurn<T>({ name, entry }: Place, task: (checkTurn: CheckTurn) => Promise<T>): Promise<T> {
    return this.host.rules.turns.take(`The record of catalog ${quoteName(name)}`, ['record', entry.id], task);
  }

  /** Its secrets are masked, also those that only this catalog's descriptor shows to be secrets. */
  private async sourceOf(place: Place): Promise<Catalog> {
    const use = await this.directory.lend(place);
    return new CommandCatalog({
      send: () => Promise.reject(new Error('Tracking only reads.')),
      ask: async <Q extends CatalogQuery>(query: Q) => {
        this.stopping.signal.throwIfAborted();
        const found = await use((hosted) => hosted.ask(inOnePage(query)));
        return JSON.parse(JSON.stringify(found)) as AnswerTo<Q['type']>;
      },
    });
  }

  /** What was read through one descriptor is never recorded under another. */
  private sender({ name: catalog, entry }: Place, log: Log, why: Why, checkTurn: CheckTurn): Send {
    const expected = [{ kind: 'catalog', names: [], revision: entry.revision }] as const;
    return async (request) => {
      this.stopping.signal.throwIfAborted();
      checkTurn();
      // Other callers' strong reads would wait for all that a long sync has appended ahead of the read model.
      if (request.commands.length > 1) await log.queries.ask(catalog, { type: 'GetCatalog' });
      return log.commands.commit({ ...request, ...why, catalog, expected, observed: true }).catch((error: unknown) => {
        if (!hasCode(error, 'conflict')) throw error;
        throw unavailable(`Catalog ${quoteName(catalog)} was altered or dropped while it was read. Try again.`);
      });
    };
  }
}

function recordOf(catalog: string, { commands, queries }: Log): Catalog {
  return loggedCatalogs(commands, queries).open(catalog);
}

function summaryOf({ unrecorded }: SyncResult): Pick<SyncStatus, 'state' | 'unrecorded' | 'unrecordedCount'> {
  return {
    state: unrecorded.length > 0 ? 'incomplete' : 'ok',
    unrecordedCount: unrecorded.length,
    unrecorded: unrecorded.slice(0, MOST_UNRECORDED).map((item) => ({ ...item, reason: abbreviate(item.reason, 500) })),
  };
}

function touchedBy(events: readonly CatalogModificationEvent[]): { refs: EntryRef[]; renamed: Rename[] } {
  const refs: EntryRef[] = [];
  const renamed: Rename[] = [];
  for (const change of events.map(changeOf)) {
    if (change?.kind === 'database') refs.push(databaseRef(change.database));
    if (!isOfObject(change)) continue;
    const { kind, path, from } = change;
    refs.push(databaseRef(path.database), { kind, ...path }, ...(from ? [{ kind, ...from }] : []));
    if (from) renamed.push({ ref: { kind, ...from }, newName: path.name });
  }
  return { refs, renamed };
}
