import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import {
  AnnalogError,
  type Answer,
  fromProblem,
  hasCode,
  opensSecrets,
  type Problem,
  type ReadOptions,
  toAnswer,
  toProblem,
} from '#domain';
import { Stores } from '#events';
import { RecentChanges } from './recent-changes.js';
import { type Asker, Revealer } from './revealer.js';

/** About 5,000 tables of 20 columns. */
const CACHE_CHARACTERS = 8 * 1024 * 1024;

/** Serialises answers. It remembers those that show no secret, and that an object was not found. */
@Injectable()
export class Answers {
  readonly changes = new RecentChanges();
  private readonly cache = new LRUCache<string, Answer | Problem>({
    maxSize: CACHE_CHARACTERS,
    maxEntrySize: CACHE_CHARACTERS / 8,
    sizeCalculation: (entry, key) => ('json' in entry ? entry.json : entry.detail).length + key.length + 100,
  });

  constructor(
    private readonly revealer: Revealer,
    private readonly stores: Stores,
  ) {
    stores.log.watchRewinds(() => this.changes.forget());
    stores.log.ownAppends.watch((catalog, _, commits) => this.changes.note(catalog, commits));
  }

  /** `question` must name the revision that it is about, and any rights that narrow it. Its answer changes only with the log's view. */
  async to(
    question: readonly unknown[],
    options: ReadOptions,
    asker: Asker,
    find: () => Promise<object>,
  ): Promise<Answer> {
    const key = `${this.stores.log.view} ${options.secrets ?? 'mask'} ${JSON.stringify(question)}`;
    const cached = this.cache.get(key);
    if (cached && 'json' in cached) return cached;
    if (cached) throw sayingWhen(fromProblem(cached), options);

    const value = await find().catch((error: unknown) => {
      if (hasCode(error, 'not_found')) this.cache.set(key, toProblem(error));
      throw sayingWhen(error, options);
    });
    const { json, showsSecrets } = opensSecrets(options)
      ? await this.revealer.stringify(value, asker, options.secrets)
      : { json: JSON.stringify(value), showsSecrets: false };
    const answer = toAnswer(value, json);
    if (!showsSecrets) this.cache.set(key, answer);
    return answer;
  }
}

export function sayingWhen(error: unknown, { asOf, revision }: ReadOptions): Error {
  if (!hasCode(error, 'not_found') || (asOf === undefined && revision === undefined)) return error as Error;
  const when = asOf === undefined ? `at revision ${String(revision)}` : `as of ${new Date(asOf).toISOString()}`;
  const message = error.message.replace(/does not exist(?!.*does not exist)(.*)\.$/s, `did not exist$1 ${when}.`);
  return new AnnalogError(error.code, message, { exception: error.exception });
}
