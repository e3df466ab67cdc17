/**
 * A pure computation that may be long. It yields wherever it can be paused, so a server can run it in turns with its
 * other requests. Any other caller just calls `finish`.
 */
export type Work<Result> = Generator<undefined, Result, undefined>;

/** A native sort of this many takes a few milliseconds. */
const SORTED_AT_ONCE = 4096;

export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** The items of a lazy sequence, with a pause after each. */
export function* collect<Item>(items: Iterable<Item>): Work<Item[]> {
  const all: Item[] = [];
  for (const item of items) {
    all.push(item);
    yield;
  }
  return all;
}

/** A stable merge sort. */
export function* sorted<Item>(items: readonly Item[], compare: (a: Item, b: Item) => number): Work<Item[]> {
  yield;
  if (items.length <= SORTED_AT_ONCE) return items.toSorted(compare);
  const middle = items.length >> 1;
  const halves = (yield* sorted(items.slice(0, middle), compare)).concat(yield* sorted(items.slice(middle), compare));
  yield;
  // The native sort finds the two ordered runs, and only merges them.
  return halves.sort(compare);
}
