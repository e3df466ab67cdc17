import type { Parameter } from './parameters.js';
import type { Result } from './results.js';

/**
 * Where in a query a function belongs. One without a role is a scalar function, and belongs anywhere.
 * - `aggregate` sums up a group or, with OVER, a frame. It may have DISTINCT and FILTER.
 * - `overOnly` needs OVER, as ROW_NUMBER and LAG do.
 * - `grouping` tells which grouping set a row comes from. Its operands must be grouped.
 * - `groupWindow` is TUMBLE, HOP or SESSION as an item of GROUP BY.
 * - `windowProperty`, such as TUMBLE_START, repeats the operands of the group window that its name starts with.
 * - `match` belongs in the MEASURES or DEFINE of MATCH_RECOGNIZE.
 */
export type Role = 'aggregate' | 'overOnly' | 'grouping' | 'groupWindow' | 'windowProperty' | 'match';

export interface Traits {
  /** The same in every signature of a name. */
  readonly role?: Role;
  /**
   * An aggregate's `result` is its type for a group that has rows. This says that it turns nullable where the group
   * may have none: without GROUP BY, under a FILTER, or in a frame that may leave out the current row.
   */
  readonly nullWhenEmpty?: true;
  /** See `ofCoreModule`. */
  readonly isOfCoreModule?: true;
}

export interface Signature extends Traits {
  readonly parameters: readonly Parameter[];
  readonly result: Result;
}

/** The names of some functions, and one way to call each of them. A name may have several rows: the first to fit counts. */
export type FunctionRow = readonly [names: string, parameters: readonly Parameter[], result: Result, traits?: Traits];

/**
 * Flink's older functions belong to its planner, which prints them in upper case and refuses a bare NULL as an
 * operand. Those of its core module print like a user's function, in backticks as typed, and give NULL a type.
 */
export function ofCoreModule(rows: readonly FunctionRow[]): FunctionRow[] {
  return rows.map(([names, parameters, result, traits]) => [
    names,
    parameters,
    result,
    { ...traits, isOfCoreModule: true },
  ]);
}
