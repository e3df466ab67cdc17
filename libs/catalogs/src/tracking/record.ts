import {
  type CatalogCommand,
  commandOf,
  type Commit,
  type CommitRequest,
  type CommitResult,
  definingCommand,
  type EntryRef,
  type SyncResult,
  type Unrecorded,
} from '#domain';
import { type Batched, Batches } from '../copying/batches.js';
import { keyOf, type Observation, type Sighting } from './observation.js';

/** Commits to one catalog's record. */
export type Send = (request: Pick<CommitRequest, 'commands' | 'steps' | 'dryRun'>) => Promise<CommitResult>;

/** Nothing else runs while a commit is decided. */
const FACTS_AT_ONCE = 100;

interface Fact extends Batched {
  readonly ref: EntryRef;
  readonly outcome: 'created' | 'changed' | 'dropped';
}

/**
 * Brings a record, which has the names `recorded`, up to date. Creations share commits. Any other change is a commit
 * of its own, since a commit is judged whole, and an alert is to name only the jobs that its own change breaks.
 */
export async function record(seen: Observation, recorded: readonly EntryRef[], send: Send): Promise<SyncResult> {
  const counts = { created: 0, changed: 0, dropped: 0 };
  const unrecorded: Unrecorded[] = [...(seen.unreadable ?? [])];
  const notices: string[] = [];
  let commit: Commit | undefined;

  async function append(facts: readonly Fact[]): Promise<void> {
    const result = await send({ commands: facts.map(({ command }) => command) });
    if (!result.commit) return;
    ({ commit } = result);
    notices.push(...(result.notices ?? []));
    for (const { outcome } of facts) counts[outcome]++;
  }
  // One dry run finds the few that differ among hundreds.
  async function appendEach(facts: readonly Fact[]): Promise<void> {
    const [commands, steps] = [facts.map(({ command }) => command), facts.map(() => ({ size: 1 }))];
    const rehearsed = facts.length > 1 ? (await send({ commands, steps, dryRun: true })).steps : undefined;
    for (const [index, fact] of facts.entries()) if (rehearsed?.[index]?.changed ?? true) await append([fact]);
  }
  async function inBatches(facts: Iterable<Fact>, commitBatch: typeof append): Promise<void> {
    const batches = new Batches<Fact>({
      commit: commitBatch,
      refuse: ({ ref }, reason) => unrecorded.push({ ...ref, reason }),
    });
    let count = 0;
    for (const fact of facts) {
      await batches.add(fact);
      if (++count % FACTS_AT_ONCE === 0) await batches.flush();
    }
    await batches.flush();
  }

  const known = new Set(recorded.map(keyOf));
  await inBatches(renamesIn(seen, known), appendEach);
  await inBatches(creationsIn(seen, known), append);
  await inBatches(changesIn(seen, known), appendEach);
  return { commit, ...counts, unrecorded, ...(notices.length > 0 && { notices }) };
}

/** Those that the record can follow. `known` then has the new names. */
function* renamesIn({ renamed = [] }: Observation, known: Set<string>): Generator<Fact> {
  for (const { ref, newName } of renamed) {
    const { kind, ...path } = ref;
    const newKey = keyOf({ ...ref, name: newName });
    if (kind === 'database' || known.has(newKey) || !known.delete(keyOf(ref))) continue;
    known.add(newKey);
    yield { ref, outcome: 'changed', command: commandOf({ kind, verb: 'Rename', path, newName }) };
  }
}

function* creationsIn({ present }: Observation, known: ReadonlySet<string>): Generator<Fact> {
  const databases = new Map<string, Fact>();
  for (const sighting of present) {
    const { ref } = sighting;
    if (known.has(keyOf(ref))) continue;
    const fact: Fact = { ref, command: definitionIn(sighting), outcome: 'created', owner: databases.get(ref.database) };
    if (ref.kind === 'database') databases.set(ref.name, fact);
    yield fact;
  }
}

/** Also each known object that turns out to be unchanged. */
function* changesIn({ present, gone }: Observation, known: ReadonlySet<string>): Generator<Fact> {
  for (const sighting of present) {
    const { ref } = sighting;
    if (known.has(keyOf(ref))) yield { ref, command: definitionIn(sighting), outcome: 'changed' };
  }
  for (const ref of gone) if (known.has(keyOf(ref))) yield { ref, command: dropOf(ref), outcome: 'dropped' };
}

function definitionIn({ ref, json }: Sighting): CatalogCommand {
  return definingCommand('Create', ref, JSON.parse(json) as object);
}

function dropOf({ kind, ...path }: EntryRef): CatalogCommand {
  return kind === 'database'
    ? { type: 'DropDatabase', name: path.name, cascade: true, ignoreIfNotExists: true }
    : commandOf({ kind, verb: 'Drop', path, ignoreIfNotExists: true });
}
