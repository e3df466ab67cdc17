import { setImmediate as nextTurn } from 'node:timers/promises';
import { type AnnalogError, type Catalog, type EntryRef, hasCode, ifFound, type Unrecorded } from '#domain';
import { getEntry, READS_AT_ONCE } from '../copying/contents.js';
import { concernsOneObject, readFrom } from '../copying/failures.js';
import { type Observation, type Sighting, sightingOf } from './observation.js';

/**
 * Tells an object that fails from a source that does. A source may go on listing while it can describe nothing,
 * as when its schemas are on another server than its names.
 */
export class SourceReader {
  /** The last object that the source described. */
  private witness?: EntryRef;
  private readonly outages: AnnalogError[] = [];

  constructor(private readonly source: Catalog) {}

  /** An object that the source cannot describe, while it still describes others, is neither present nor gone. */
  async readEach(refs: readonly EntryRef[]): Promise<Observation & { readonly unreadable: readonly Unrecorded[] }> {
    const present: Sighting[] = [];
    const gone: EntryRef[] = [];
    const unreadable: Unrecorded[] = [];
    for (let done = 0; done < refs.length; done += READS_AT_ONCE) {
      // A source that answers from memory never waits.
      await nextTurn();
      const outages = this.outages.length;
      const group = await Promise.all(refs.slice(done, done + READS_AT_ONCE).map((ref) => this.read(ref)));
      for (const { ref, found, reason } of group) {
        if (found) present.push(sightingOf(ref, found));
        else if (reason === undefined) gone.push(ref);
        else unreadable.push({ ...ref, reason });
      }
      if (this.witness && this.outages.length > outages) await ifFound(getEntry(this.source, this.witness));
    }
    return { present, gone, unreadable };
  }

  /** Throws if the source has failed at an object, and described none. */
  checkAnswers(): void {
    const [first] = this.outages;
    if (first && !this.witness) throw first;
  }

  private async read(ref: EntryRef): Promise<{ ref: EntryRef; found?: object; reason?: string }> {
    const get = (): Promise<object | undefined> =>
      ifFound(getEntry(this.source, ref)).catch((error: unknown) => {
        if (hasCode(error, 'unavailable')) this.outages.push(error);
        throw error;
      });
    try {
      const found = await readFrom(this.source, get);
      if (found && ref.kind !== 'database') this.witness = ref;
      return { ref, found };
    } catch (error) {
      if (!concernsOneObject(error)) throw error;
      return { ref, reason: error.message };
    }
  }
}
