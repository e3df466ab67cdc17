import { Rights } from '../access/rights.js';
import { findBrokenItems } from '../diff/diff-states.js';
import { fewNotices } from '../text.js';
import type { Work } from '../work.js';
import type { Breaks } from '../writing/commits.js';
import { Breakage, brokenObjectOf } from './breakage.js';
import type { BrokenJob } from './broken-job.js';
import type { ImpactTools } from './broken-objects.js';
import { checkGuards, type GuardTerms } from './guard.js';
import type { Harm } from './judge-events.js';
import type { NetEffect } from './net-effect.js';

export interface Review {
  readonly notices: readonly string[];
  /** Whether it breaks something in another database that guards against that. */
  readonly overrodeGuard: boolean;
  readonly breaks?: Breaks;
  /** All of it, whatever the caller may see. */
  readonly harm?: Harm;
}

export const HARMLESS: Review = { notices: [], overrodeGuard: false };

/** Judges a commit by its net effect. It refuses what a guard objects to, and otherwise names each view and job that breaks. */
export function* reviewCommit(
  effect: NetEffect,
  jobs: readonly BrokenJob[],
  terms: GuardTerms,
  tools: ImpactTools,
  rights = Rights.ALL,
): Work<Review> {
  const broken = new Breakage(
    yield* findBrokenItems(effect.pairs, effect.before, effect.after, tools),
    jobs,
    rights,
    tools.sees,
  );
  const overrodeGuard = checkGuards(effect, broken, terms, tools);
  const { items, unseen, unseenJobs, remarks } = broken.shown();
  const objects = items.map(brokenObjectOf);
  const problems = (ofJobs: boolean): string[] =>
    objects.filter(({ kind }) => (kind === 'job') === ofJobs).map(({ problem }) => problem);
  const notices = [
    ...fewNotices(problems(false), 'views or tables no longer resolve'),
    ...fewNotices(problems(true), 'jobs break'),
    ...remarks,
  ];
  const breaks = { objects, unseen, ...(unseenJobs > 0 && { unseenJobs }) };
  return { notices, overrodeGuard, harm: { effect, broken }, ...(notices.length > 0 && { breaks }) };
}
