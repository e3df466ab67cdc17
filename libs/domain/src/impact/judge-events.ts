import { whyDropped, whyRenamed } from '../diff/breaking-rules.js';
import { columnRenamesIn } from '../diff/column-identity.js';
import { DefinitionDiff } from '../diff/diff-definitions.js';
import { type DiffItem, type ObjectKind, objectKindOf } from '../diff/diff-item.js';
import { itemsByObject, subjectOf } from '../diff/diff-states.js';
import type { ExpressionAnalyser } from '../expression-analyser.js';
import { audienceOf } from '../jobs/job-rights.js';
import { optionsOfJob, stateOfJob } from '../jobs/job.js';
import { ownerOf } from '../model/labels.js';
import { abbreviate } from '../text.js';
import { collect, type Work } from '../work.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { changeOf, type EventChange, isOfObject } from '../writing/object-change.js';
import type { StoredTable } from '../writing/state.js';
import type { Breakage } from './breakage.js';
import type { NetEffect } from './net-effect.js';
import type { StoredBreaks, Verdict } from './verdict.js';

/** Bounds on what verdicts add to a commit, which may drop thousands of tables. */
const MOST = { reasons: 5, named: 20, eventsThatName: 10 };

const COMPATIBLE: Verdict = { breaking: false };

export type Verdicts = ReadonlyMap<CatalogModificationEvent, Verdict>;

/** What a commit breaks on balance. A commit without it breaks nothing. */
export interface Harm {
  readonly effect: NetEffect;
  readonly broken: Pick<Breakage, 'objects' | 'jobs'>;
}

/**
 * An event is breaking if a diff calls its change so, and the commit does not take that change back. If the commit
 * breaks a view or a job with no such event, as a new column breaks an INSERT, its other changes are the breaking ones.
 */
export function* judgeEvents(
  events: readonly CatalogModificationEvent[],
  harm: Harm | undefined,
  analyser: ExpressionAnalyser,
): Work<Verdicts> {
  const verdicts = new Map<CatalogModificationEvent, Verdict>();
  for (const event of events) {
    if (event.type.startsWith('Table') && event.type !== 'TableCreated') verdicts.set(event, COMPATIBLE);
  }
  if (!harm) return verdicts;

  const { effect, broken } = harm;
  const items = (yield* collect(itemsByObject(effect.pairs, analyser, effect.renames))).flat();
  let breaking = yield* breakingEvents(events, effect, items, analyser);
  if (breaking.length === 0 && broken.objects.length + broken.jobs.length > 0) {
    const reshaped = new Set(items.flatMap(({ id, kind }) => (kind === 'comment' || kind === 'option' ? [] : id)));
    const changing = events.filter((event) => changeOf(event)?.verb !== 'Created');
    const causes = changing.filter((event) => reshaped.has(changeOf(event)?.id ?? ''));
    breaking = (causes.length > 0 ? causes : changing).map((event) => [event, []]);
  }
  for (const [index, [event, reasons]] of breaking.entries()) {
    const named = namesIn(harm, index < MOST.eventsThatName ? MOST.named : 0);
    verdicts.set(event, { breaking: true, breaks: { reasons: fewReasons(reasons), ...named } });
  }
  return verdicts;
}

type Judged = [event: CatalogModificationEvent, reasons: string[]];

function* breakingEvents(
  events: readonly CatalogModificationEvent[],
  { pairs }: NetEffect,
  items: readonly DiffItem[],
  analyser: ExpressionAnalyser,
): Work<Judged[]> {
  const net = new Map<string, DiffItem[]>();
  for (const item of items) if (item.breaking) net.set(item.id, [...(net.get(item.id) ?? []), item]);
  const emptied = new Set(
    items.flatMap(({ object, change, database }) => (object && change === 'dropped' ? database : [])),
  );
  const tables = pairs.databases.flatMap(({ tables: own }) => own.flatMap(({ before }) => before ?? []));
  const definitions = new Map(tables.map(({ id, definition }) => [id, definition]));

  const judged: Judged[] = [];
  for (const event of events) {
    yield;
    const change = changeOf(event);
    const own = change && net.get(change.id);
    if (!own) continue;
    const previous = definitions.get(change.id);
    if (change.kind === 'table' && change.definition) definitions.set(change.id, change.definition);
    const reasons = reasonsOf(event, change, own, previous, analyser);
    const holdsNothing =
      change.kind === 'catalog' ? emptied.size === 0 : change.kind === 'database' && !emptied.has(change.database);
    if (reasons.length > 0 && !holdsNothing) judged.push([event, reasons]);
  }
  return judged;
}

/** `net` is what the whole commit breaks in the event's object, and `previous` is a table just before the event. */
function reasonsOf(
  event: CatalogModificationEvent,
  change: EventChange,
  net: readonly DiffItem[],
  previous: StoredTable | undefined,
  analyser: ExpressionAnalyser,
): string[] {
  const standing = net.flatMap(({ reasons }) => reasons);
  if (!isOfObject(change) || change.kind !== 'table' || !previous) {
    return change.verb === 'Created' ? [] : standing.map(({ message }) => message);
  }
  const { database, name } = change.from ?? change.path;
  const subject = subjectOf(objectKindOf(previous.kind), database, name);
  const own = change.definition
    ? new DefinitionDiff(subject, analyser)
        .table(previous, change.definition, columnRenamesIn([event]).get(change.id))
        .flatMap(({ reasons = [] }) => reasons)
    : change.from
      ? whyRenamed(subject, change.path.name)
      : whyDropped(subject);
  return own.filter(({ rule }) => standing.some((reason) => reason.rule === rule)).map(({ message }) => message);
}

function fewReasons(reasons: readonly string[]): string[] {
  const rest = reasons.length - MOST.reasons;
  return [...reasons.slice(0, MOST.reasons), ...(rest > 0 ? [`There are ${rest} more reasons.`] : [])];
}

function namesIn({ effect, broken }: Harm, most: number): Omit<StoredBreaks, 'reasons'> {
  const objects = broken.objects
    .slice(0, most)
    .map(({ kind, catalog = effect.before.name, database = '', object = '' }) => ({
      kind: kind as ObjectKind,
      catalog,
      database,
      name: object,
    }));
  const jobs = broken.jobs.slice(0, most).map(({ job }) => {
    const owner = ownerOf(optionsOfJob(job));
    return {
      name: job.name,
      owner: owner && abbreviate(owner, 200),
      state: stateOfJob(job),
      audience: audienceOf(job),
    };
  });
  return {
    objects,
    jobs,
    otherObjects: broken.objects.length - objects.length,
    otherJobs: broken.jobs.length - jobs.length,
  };
}
