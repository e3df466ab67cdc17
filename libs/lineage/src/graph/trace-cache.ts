import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { CatalogQuery, Dependency } from '#domain';
import { shareEventLoop } from '../share-event-loop.js';
import { asRefusal } from '../scripts/as-refusal.js';
import type { Catalogs } from '../scripts/job-catalogs.js';
import type { Trace } from '../tracing/trace.js';

/** Edges, columns and lookups, which take about `PART_BYTES` each. Long texts count by their length. */
const MAX_PARTS = 200_000;
const PART_BYTES = 200;

const KINDS_ASKED = new Map<CatalogQuery['type'], Dependency['kind']>([
  ['GetTable', 'table'],
  ['GetFunction', 'function'],
  ['GetModel', 'model'],
]);

interface Lookup {
  readonly catalog: string;
  readonly query: CatalogQuery;
  /** A hash of the answer, or the refusal. */
  readonly outcome: string;
}

export interface KeptTrace extends Trace {
  /** Every stored object that it looked for, found or not. */
  readonly sought: readonly Dependency[];
}

interface Kept {
  readonly trace: KeptTrace;
  readonly lookups: readonly Lookup[];
}

/** A trace is used again while each lookup that it made has the same answer, so no change has to find the traces that it outdates. */
export class TraceCache {
  private readonly kept = new LRUCache<string, Kept>({ maxSize: MAX_PARTS, sizeCalculation: sizeOf });
  private readonly hashes = new WeakMap<object, string>();

  /** `subject` is all that the trace depends on beside the catalogs. */
  async trace(subject: unknown, catalogs: Catalogs, make: (catalogs: Catalogs) => Promise<Trace>): Promise<KeptTrace> {
    await shareEventLoop();
    const key = hashOf(subject);
    const kept = this.kept.get(key);
    if (kept && (await this.stillHold(kept.lookups, catalogs))) return kept.trace;

    const made = new Map<string, Lookup>();
    const traced = await make({
      ask: async (catalog, query) => {
        const answer = catalogs.ask(catalog, query);
        made.set(JSON.stringify([catalog, query]), { catalog, query, outcome: await this.outcomeOf(answer) });
        return answer;
      },
    });
    const lookups = [...made.values()];
    const trace = { ...traced, sought: lookups.flatMap(objectSought) };
    this.kept.set(key, { trace, lookups });
    return trace;
  }

  private async stillHold(lookups: readonly Lookup[], catalogs: Catalogs): Promise<boolean> {
    for (const { catalog, query, outcome } of lookups) {
      if ((await this.outcomeOf(catalogs.ask(catalog, query))) !== outcome) return false;
    }
    return true;
  }

  private async outcomeOf(asked: Promise<object>): Promise<string> {
    try {
      const answer = await asked;
      const hash = this.hashes.get(answer) ?? hashOf(answer);
      this.hashes.set(answer, hash);
      return hash;
    } catch (error) {
      return asRefusal(error).message;
    }
  }
}

function objectSought({ catalog, query }: Lookup): Dependency[] {
  const kind = KINDS_ASKED.get(query.type);
  return kind && 'path' in query ? [{ kind, catalog, database: query.path.database, name: query.path.name }] : [];
}

function sizeOf({ trace: { edges, reads, writes, copies, unknowns, redirected = [] }, lookups }: Kept): number {
  const tables = [...reads, ...writes, ...copies, ...redirected];
  const columns = tables.reduce((sum, { definition }) => sum + 5 + (definition?.columns.length ?? 0), 0);
  const texts = JSON.stringify([tables.map(({ definition }) => definition), unknowns]).length;
  return 5 + edges.length + lookups.length + columns + Math.floor(texts / PART_BYTES);
}

function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64');
}
