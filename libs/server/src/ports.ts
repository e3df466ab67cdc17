import type { Commands, Queries } from '#domain';

export interface Caller {
  readonly principal: string;
}

// Abstract classes, so that they serve as Nest's injection tokens.

export abstract class CommandPort {
  abstract as(caller: Caller): Commands;
}

export abstract class QueryPort {
  abstract as(caller: Caller): Queries;
}
