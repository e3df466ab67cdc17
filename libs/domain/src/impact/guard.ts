import { sameScope, type Scope } from '../access/rights.js';
import { type DiffItem, printPath } from '../diff/diff-item.js';
import { brokenItems, changedItems } from '../diff/diff-states.js';
import { invalid } from '../errors.js';
import { quoteName } from '../text.js';
import type { Breakage, ShownBreakage } from './breakage.js';
import type { BrokenJob } from './broken-job.js';
import type { ImpactTools } from './broken-objects.js';
import { COMPATIBILITY_OPTION, type Guard, guardOf } from './compatibility.js';
import type { NetEffect } from './net-effect.js';

const MOST_REASONS = 5;
const ASK_OWNERS = 'That database refuses breaking changes, so ask its owners.';
const TO_OVERRIDE =
  "An admin of the database that changes can override that, with SET 'annalog.override-guards' = 'true' or --override-guards.";

const REFUSES: Record<Guard, string> = {
  backward: 'refuses breaking changes',
  'in-use': 'refuses changes that break a view or a job',
};

/** What one database's guard has against a commit. Its `catalog` is set only if that is not the commit's own. */
interface Objection extends Scope {
  readonly guard: Guard;
  readonly to: DiffItem | BrokenJob;
}

export interface GuardTerms {
  /** The databases whose guards the commit itself takes off. */
  readonly lifted: readonly string[];
  readonly overrideGuards: boolean;
  /** The commit only records a change that was made elsewhere. */
  readonly observed: boolean;
}

/** Throws if a guard refuses the commit. Returns whether the commit overrides another database's guard. */
export function checkGuards(effect: NetEffect, broken: Breakage, terms: GuardTerms, tools: ImpactTools): boolean {
  if (terms.observed) return false;
  const objections = objectionsTo(effect, broken, terms.lifted, tools);
  // No team can freeze another's tables by putting a view on them.
  const isOutside = ({ catalog, database }: Scope): boolean =>
    catalog !== undefined || !effect.pairs.databases.some(({ last }) => last.name === database);
  const refused = terms.overrideGuards ? objections.filter((scope) => !isOutside(scope)) : objections;
  if (refused.length === 0) return objections.length > 0;

  const { sees = () => true } = tools;
  const first = refused.find(({ catalog, database = '' }) => sees(database, catalog));
  const own = first ? refused.filter((other) => sameScope(other, first)) : refused;
  const shown = broken.shown(own.map(({ to }) => to));
  const why = first ? describeRefusal(first, effect.before.name, shown) : [...shown.remarks, ASK_OWNERS].join(' ');
  throw invalid(refused.every(isOutside) ? `${why} ${TO_OVERRIDE}` : why);
}

function objectionsTo(effect: NetEffect, broken: Breakage, lifted: readonly string[], tools: ImpactTools): Objection[] {
  const { before, after, pairs, renames } = effect;
  const guardAt = ({ catalog, database = '' }: Scope): Guard | undefined => {
    if (catalog === undefined && lifted.includes(database)) return undefined;
    const state = catalog === undefined ? before : tools.elsewhere?.find(({ name }) => name === catalog);
    return guardOf(state?.databases.get(database)?.definition);
  };
  const objections: Objection[] = [];
  for (const pair of pairs.databases) {
    const database = pair.last.name;
    const guard = guardAt({ database });
    if (!guard) continue;
    const own = { catalogs: [], databases: [pair] };
    const found =
      guard === 'backward'
        ? changedItems(own, tools.analyser, renames).filter(({ breaking }) => breaking)
        : [
            ...(pairs.databases.length === 1 ? broken.objects : brokenItems(own, before, after, tools)).filter(
              (item) => !sameScope(item, { database }),
            ),
            ...broken.jobs.filter(({ isInUse, databases }) => isInUse && databases.includes(database)),
          ];
    for (const to of found) objections.push({ database, guard, to });
  }
  // Either guard protects the views within its database, whatever changes.
  for (const to of broken.objects) {
    const guard = guardAt(to);
    if (guard) objections.push({ catalog: to.catalog, database: to.database, guard, to });
  }
  return objections;
}

function describeRefusal(
  { catalog, database = '', guard }: Objection,
  own: string,
  { items, remarks }: ShownBreakage,
): string {
  const reasons = items.flatMap((item) =>
    item.reasons.map(({ rule, message }) => `${message.replace(/\.$/, '')} (rule: ${rule}).`),
  );
  const more = reasons.length > MOST_REASONS ? [`There are ${reasons.length - MOST_REASONS} more.`] : [];
  return (
    `Database ${printPath(catalog, database)} ${REFUSES[guard]}, since '${COMPATIBILITY_OPTION}' is '${guard}'. ` +
    `${[...reasons.slice(0, MOST_REASONS), ...more, ...remarks].join(' ')} To do it anyway, first run ` +
    `ALTER DATABASE ${quoteName(catalog ?? own)}.${quoteName(database)} SET ('${COMPATIBILITY_OPTION}' = 'none').`
  );
}
