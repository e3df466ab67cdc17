import { invalid, tooLarge } from './errors.js';
import type { Span } from './secrets/references.js';
import type { SecretPolicy } from './secrets/secret-policy.js';
import { looksRandom } from './secrets/value-shapes.js';
import { checkStorable } from './text.js';
import type { CatalogModificationEvent } from './writing/events.js';

/** What stands where a redacted text was. */
export const REDACTED = '[redacted]';

/** What stands where a query had a number. It names no column, so the query fails and never computes something else. */
export const REDACTED_NUMBER = `\`${REDACTED}\``;

/** A shorter text is in nearly every definition by chance, and a redaction cannot be undone. */
const SHORTEST_TEXT = 4;

/** Room for any private key or certificate chain. */
const LONGEST_TEXT = 64 * 1024;

export interface RedactionRequest {
  readonly text: string;
  readonly message?: string;
  readonly dryRun?: boolean;
}

/** Recognises one text, and does not hold it. It is the stored format (docs/event-format.md). */
export interface TextDigest {
  /** In UTF-16 units. */
  readonly length: number;
  /** Picks the few places in a long text that are worth hashing. */
  readonly rollingHash: number;
  readonly salt: string;
  readonly sha256: string;
}

/** One text that was taken back, in each of its spellings. A backup holds none of them, having left the text out. */
export interface Redaction {
  readonly digests: readonly TextDigest[];
}

/** Where in a text a redacted one is, in order and without overlaps. */
export type FindRedacted = (text: string) => Span[];

/** What masking needs of the SQL lexer. */
export interface SqlMasker {
  /** The query with its secrets masked, or `undefined` if it has none. */
  concealQuery(query: string, policy: SecretPolicy): string | undefined;
  /** A job's script with its secrets masked. */
  concealScript(script: string, policy: SecretPolicy): string;
  /** A statement that history recorded under another policy, as this one would have it. */
  maskStatement(statement: string, policy: SecretPolicy): string;
  /** A masked statement with the event's effect. */
  printEvent(event: CatalogModificationEvent, place: { readonly catalog: string }, policy: SecretPolicy): string;
  /** The SQL with the text gone from its literals and comments. Its names stay. If it keeps its numbers, it still parses. */
  redact(sql: string, find: FindRedacted, how?: { readonly keepsNumbers?: boolean }): string;
}

/** One part of one object, in all the events that hold the text there. */
export interface TextPlace {
  /** Absent for a named secret. */
  readonly catalog?: string;
  /** Such as `sales.orders`. Absent for the catalog itself. */
  readonly object?: string;
  /** Such as `the option 'url'`, `the comment` or `the statement`. */
  readonly part: string;
  readonly events: number;
  readonly firstRevision: number;
  readonly lastRevision: number;
  /** Whether today's definition holds it, so that jobs will get something else from now on. */
  readonly present: boolean;
  /** It is a number of today's query, which will fail wherever it is used until it is written again. */
  readonly breaks?: boolean;
}

export interface RedactionResult {
  /** The first of the places from which the text is taken. The text itself shows in none of them. */
  readonly places: readonly TextPlace[];
  /** The first of the places where it stays: names, the numbers of a schema, and Annalog's own options. */
  readonly unreachable: readonly TextPlace[];
  /** How many events it is taken from. */
  readonly events: number;
  /** Whether there are more places than are listed. */
  readonly truncated: boolean;
  /** False after a dry run, and when there was nothing to take. */
  readonly redacted: boolean;
}

/** For an option's key. A word such as `security` is a part of the key's name, without which the option is ignored. */
export function besideWords(find: FindRedacted): FindRedacted {
  const isWords = (text: string): boolean => /^[A-Za-z._-]+$/.test(text) && !looksRandom(text);
  return (key) => find(key).filter((span) => !isWords(key.slice(...span)));
}

export function checkRedactable(text: string): void {
  checkStorable(text, 'the text to redact');
  if (text.trim().length < SHORTEST_TEXT)
    throw invalid(`The text to redact needs ${SHORTEST_TEXT} characters or more.`);
  if (text.length > LONGEST_TEXT) throw tooLarge(`The text to redact can have ${LONGEST_TEXT} characters at most.`);
  if (REDACTED.includes(text) || /^\*+$/.test(text)) throw invalid('That text is a mask. Give the text that it hides.');
}
