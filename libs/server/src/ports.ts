import {
  type Authorship,
  type JobFinder,
  type Leases,
  type ListRuns,
  type LogCommands,
  type LogQueries,
  type Notices,
  type ObjectPath,
  type RevealedSecret,
  Rights,
  type SyncStatuses,
  SYSTEM,
} from '#domain';

export interface Caller extends Authorship {
  readonly rights: Rights;
  readonly groups?: readonly string[];
  /** Of the token. */
  readonly expiresAt?: string;
  /** To act as this caller towards a role in another process. */
  readonly token?: string;
  readonly requestId?: string;
}

/** The server itself, for what it does on nobody's behalf, such as opening a catalog with its stored password. */
export function serverCaller({ adminToken }: { readonly adminToken?: string }): Caller {
  return { principal: SYSTEM, rights: Rights.ALL, token: adminToken };
}

// Abstract classes, so that they serve as Nest's injection tokens.

export abstract class CommandPort {
  abstract as(caller: Caller): LogCommands;
}

export abstract class QueryPort {
  abstract as(caller: Caller): LogQueries;
  abstract revealSecret(caller: Caller, name: string): Promise<RevealedSecret>;
  abstract listRuns(caller: Caller): ListRuns;
  abstract jobFinder(caller: Caller): JobFinder;
}

/** Where in a stream to find all that an undo of one object depends on. */
export interface ObjectEvents {
  /** The revision up to which the stream was searched. */
  readonly upTo: number;
  /** The name that was asked about, and every other that its holders have had. */
  readonly names: readonly ObjectPath[];
  /** Rising. The events are about the holders of those names, their database or the catalog. */
  readonly revisions: readonly number[];
}

/** The read model, for the writers of a process that has one. They do without it elsewhere. */
export abstract class ReadModelPort {
  abstract catchUp(catalog: string): Promise<void>;
  /** Nothing for a name that no object has had. With `asOf`, it throws if the stream's dates are in doubt. */
  abstract findEvents(catalog: string, path: ObjectPath, asOf?: number): Promise<ObjectEvents | undefined>;
}

export abstract class NoticePort {
  abstract as(caller: Caller): Notices;
}

export abstract class LeasePort implements Leases {
  abstract claim: Leases['claim'];
  abstract release: Leases['release'];
}

export abstract class SyncStatusPort implements SyncStatuses {
  abstract read: SyncStatuses['read'];
  abstract write: SyncStatuses['write'];
}
