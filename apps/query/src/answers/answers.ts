import { getHeapStatistics } from 'node:v8';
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
import { Doorkeeper } from './doorkeeper.js';
import { RecentChanges } from './recent-changes.js';
import { type Asker, Revealer } from './revealer.js';

/** About 5,000 tables of 20 columns in a heap of 512 MiB, and at most 40,000. */
const CACHE_CHARACTERS = Math.floor(Math.min(getHeapStatistics().heap_size_limit, 2 ** 32) / 64);

/** Serialises answers. Of a question that recurs, it remembers an answer that shows no secret, or that nothing was found. */
@Injectable()
export class Answers {
  readonly changes = new RecentChanges();
  private readonly doorkeeper = new Doorkeeper();
  private readonly cache = new LRUCache<string, Answer | Problem>({
    maxSize: CACHE_CHARACTERS,
    maxEntrySize: 2 ** 20,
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
      if (hasCode(error, 'not_found') && this.doorkeeper.admits(key)) this.cache.set(key, toProblem(error));
      throw sayingWhen(error, options);
    });
    const { json, showsSecrets } = opensSecrets(options)
      ? await this.revealer.stringify(value, asker, options.secrets)
      : { json: JSON.stringify(value), showsSecrets: false };
    const answer = toAnswer(value, json);
    if (!showsSecrets && this.doorkeeper.admits(key)) this.cache.set(key, answer);
    return answer;
  }
}

export function sayingWhen(error: unknown, { asOf, revision }: ReadOptions): Error {
  if (!hasCode(error, 'not_found') || (asOf === undefined && revision === undefined)) return error as Error;
  const when = asOf === undefined ? `at revision ${String(revision)}` : `as of ${new Date(asOf).toISOString()}`;
  const message = error.message.replace(/does not exist(?!.*does not exist)(.*)\.$/s, `did not exist$1 ${when}.`);
  return new AnnalogError(error.code, message, { exception: error.exception });
}
