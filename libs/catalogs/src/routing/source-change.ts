import type { Ask, Rights } from '#domain';

/** A catalog of another type that is pointed at another source, or dropped. Nothing connects until one is asked. */
export interface SourceChange {
  readonly catalog: string;
  readonly before: Ask;
  /** Absent if the catalog goes. */
  readonly after?: Ask;
  /** Whether the log's writer checks the views, as it does when it drops a descriptor. */
  readonly areViewsChecked: boolean;
  readonly overrideGuards: boolean;
  readonly rights: Rights;
}

/** Gives the notices of what it breaks, and throws if a guard refuses it. */
export type ReviewSource = (change: SourceChange) => Promise<readonly string[]>;
