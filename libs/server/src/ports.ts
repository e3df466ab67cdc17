import type { Commands, Notices, Queries } from '#domain';

export interface Caller {
  readonly principal: string;
  /** To act as this caller towards a role in another process. */
  readonly token?: string;
}

// Abstract classes, so that they serve as Nest's injection tokens.

export abstract class CommandPort {
  abstract as(caller: Caller): Commands;
}

export abstract class QueryPort {
  abstract as(caller: Caller): Queries;
}

export abstract class NoticePort {
  abstract as(caller: Caller): Notices;
}
