import { type AnnalogError, tooLarge } from './errors.js';

const MIB = 1024 * 1024;

/** Whatever exceeds one of these is refused as `too_large`. */
export const LIMITS = {
  requestBytes: 16 * MIB,
  /** Parsed, a value takes many times the memory of its text. */
  requestValues: 1_000_000,
  requestDepth: 64,
  commitBytes: 8 * MIB,
  /** Of one script. */
  resultBytes: 64 * MIB,
  /** Of one session's objects and settings. */
  sessionBytes: 32 * MIB,
  /** Of one statement, type or expression. */
  tokens: 400_000,
  /** Of a statement that is only skipped. */
  jobTokens: 4_000_000,
  /** Of a job's script, and of the plan of a run. */
  jobCharacters: 2 * MIB,
  /** How many uses of columns are followed in one script. Each is held until the script ends. */
  jobColumnUses: 100_000,
  columns: 10_000,
  /** Of the types and expressions of one table's columns, as they are stored. */
  columnCharacters: 2 * MIB,
  /** In any one list or map, such as the options of a table or the commands of a batch. */
  items: 50_000,
  typeDepth: 100,
  expressionDepth: 200,
  nameLength: 256,
  messageLength: 4096,
} as const;

export const MAX_PAGE_SIZE = 1000;

export const MIN_SECRET_KEY_LENGTH = 32;

export const DEFAULT_PORT = 8470;

export function checkItemCount(count: number, where: string): void {
  if (count > LIMITS.items) throw tooLarge(`There can be ${LIMITS.items} items at most in ${where}.`);
}

export function checkMessage(message: string | undefined): void {
  if (message !== undefined && message.length > LIMITS.messageLength) {
    throw tooLarge(`A commit's message can have ${LIMITS.messageLength} characters at most.`);
  }
}

export function tooManyTokens(limit: number = LIMITS.tokens): string {
  return `A statement or an expression can have ${limit} words and symbols at most.`;
}

export function requestTooLarge(): AnnalogError {
  return tooLarge(`A request can hold ${LIMITS.requestBytes / MIB} MiB at most. Send it in parts.`);
}
