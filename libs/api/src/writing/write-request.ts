import { createHash } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { type Changing, sortedOptions, type Work } from '#domain';
import { type Caller, callerOf, idempotencyKeyOf, isRecord } from '#server';

/** What the headers of a write say. */
export interface WriteHeaders {
  readonly caller: Caller;
  readonly idempotencyKey?: string;
  readonly ifRevision?: Changing['ifRevision'];
}

export function writeHeadersOf(request: FastifyRequest): WriteHeaders {
  const ifMatch = request.headers['if-match'];
  const ifRevision = ifMatch === undefined ? undefined : revisionsIn(ifMatch);
  return { caller: callerOf(request), idempotencyKey: idempotencyKeyOf(request), ifRevision };
}

/** A tag that is not ours matches nothing. Proxies that compress make a tag weak, so `W/` is allowed. */
function revisionsIn(ifMatch: string): Changing['ifRevision'] {
  if (ifMatch.trim() === '*') return 'any';
  return ifMatch.split(',').flatMap((tag) => {
    const revision = /^(?:W\/)?"?(\d+)"?$/.exec(tag.trim())?.[1];
    return revision === undefined ? [] : [Number(revision)];
  });
}

export function digestOf(request: unknown): string {
  return createHash('sha256').update(canonicalJson(request)).digest('hex');
}

/** The same digest, with a pause after each item of the batch's lists. */
export function* digestOfBatch(batch: object): Work<string> {
  const hash = createHash('sha256').update('{');
  const fields = Object.entries(sortedOptions<unknown>(Object.entries(batch))).filter(
    ([, value]) => value !== undefined,
  );
  for (const [place, [name, value]] of fields.entries()) {
    hash.update(`${place > 0 ? ',' : ''}${JSON.stringify(name)}:`);
    if (!Array.isArray(value)) {
      hash.update(canonicalJson(value));
      continue;
    }
    hash.update('[');
    for (const [index, item] of value.entries()) {
      hash.update(`${index > 0 ? ',' : ''}${canonicalJson(item)}`);
      yield;
    }
    hash.update(']');
  }
  return hash.update('}').digest('hex');
}

/** Keys are sorted, since a client that retries may serialise its maps in another order. */
function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, each: unknown) => (isRecord(each) ? sortedOptions(Object.entries(each)) : each));
}
