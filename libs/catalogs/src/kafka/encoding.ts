import type { Column, Options } from '#domain';

/** How the keys or the values of a topic are written, in Flink's terms. */
export interface Encoding {
  readonly format: string;
  /** The format's options, without any prefix. */
  readonly options: Options;
  readonly columns: readonly Column[];
  /** Whether each record says what has changed in a row. */
  readonly isChangelog?: boolean;
  readonly comment?: string;
}

/** Flink has no columns for these keys or values, which are then raw bytes. The message is a sentence that says why. */
export class NoColumns extends Error {}

/** Debezium's envelope is known by these fields. */
export const ENVELOPE_FIELDS = ['before', 'after', 'op'] as const;
