/** A JSON answer that may be too large to hold: its text as it is made, or its bytes as another process sends them. */
export type JsonStream = Iterable<string> | AsyncIterable<Uint8Array>;

/** A string or a list that is made only as it is written. */
export class LazyJson {
  private constructor(readonly pieces: Iterable<string>) {}

  static text(parts: Iterable<string>): LazyJson {
    return new LazyJson(textPieces(parts));
  }

  /** One list of the items of all the groups. */
  static list(...groups: Iterable<readonly unknown[]>[]): LazyJson {
    return new LazyJson(listPieces(groups));
  }
}

/** What `JSON.stringify` gives for an object, with a piece for each item of a list among its fields. */
export function* jsonPieces(fields: object): Generator<string> {
  let separator = '';
  yield '{';
  for (const [key, value] of Object.entries(fields) as [string, unknown][]) {
    if (value === undefined) continue;
    yield `${separator}${JSON.stringify(key)}:`;
    separator = ',';
    if (value instanceof LazyJson) yield* value.pieces;
    else if (Array.isArray(value)) yield* listPieces([[value]]);
    else yield JSON.stringify(value);
  }
  yield '}';
}

function* textPieces(parts: Iterable<string>): Generator<string> {
  yield '"';
  for (const part of parts) yield JSON.stringify(part).slice(1, -1);
  yield '"';
}

function* listPieces(lists: readonly Iterable<readonly unknown[]>[]): Generator<string> {
  let separator = '';
  yield '[';
  for (const groups of lists) {
    for (const group of groups) {
      // An empty group took time to find too, so the writer gets its chance to pause.
      if (group.length === 0) yield '';
      for (const item of group) {
        yield separator + JSON.stringify(item);
        separator = ',';
      }
    }
  }
  yield ']';
}
