import { type Metadata, status } from '@grpc/grpc-js';
import type { Database } from './database.js';
import type { Network } from './network.js';
import { failure, notLeader } from './wire.js';

export interface Cluster {
  readonly database: Database;
  readonly nodes: Node[];
  leader?: Node;
}

/** What goes wrong on a node. A list holds one fault for each of the next requests of its kind. */
export class Faults {
  /** An append is stored, and then its answer waits for `releaseAnswers`, is a time-out, or is cut off. */
  readonly acknowledgements: ('held' | 'timeout' | 'dropped')[] = [];
  /** A read sends its first event, and then stalls or is cut off. */
  readonly reads: ('stalled' | 'dropped')[] = [];
  /** The features call fails with this status, or never answers. */
  readonly features: (status | 'stalled')[] = [];
  /** Streams that the user has no right to. `$all` can be one. */
  readonly forbidden = new Set<string>();
  /** Streams with a tombstone. */
  readonly deleted = new Set<string>();
  /** The time that a read takes for each event. */
  readDelayMs = 0;
  readonly heldAnswers: (() => void)[] = [];

  releaseAnswers() {
    for (const answer of this.heldAnswers.splice(0)) answer();
  }
}

export interface NodeSettings {
  readonly maxAppendSize: number;
  readonly maxAppendEventSize?: number;
  readonly user?: { readonly name: string; readonly password: string };
}

/** One server of a cluster: what its services share. */
export class Node {
  readonly faults = new Faults();
  /** How many calls of each kind it has had, and how many of its reads were cancelled before their end. */
  readonly counts = { features: 0, batchAppend: 0, read: 0, cancelledRead: 0, subscribe: 0 };
  openSubscriptions = 0;
  /** A follower is as stale as one can be: it has nothing that was stored since it became one. */
  private replicated: number;

  constructor(
    readonly cluster: Cluster,
    readonly network: Network,
    readonly settings: NodeSettings,
  ) {
    this.replicated = cluster.database.size;
    cluster.nodes.push(this);
    cluster.leader ??= this;
  }

  get isLeader() {
    return this.cluster.leader === this;
  }

  becomeLeader() {
    this.cluster.leader!.replicated = this.cluster.database.size;
    this.cluster.leader = this;
  }

  visibleEventsOf(stream: string) {
    const { database } = this.cluster;
    return database.visibleEventsOf(stream, this.isLeader ? database.size : this.replicated);
  }

  /** The failure for a call whose credentials are wrong. */
  challenge(headers: Metadata) {
    const { user } = this.settings;
    const expected = user && `Basic ${Buffer.from(`${user.name}:${user.password}`).toString('base64')}`;
    const isKnown = !user || headers.get('authorization')[0] === expected;
    return isKnown ? undefined : failure(status.UNAUTHENTICATED, 'Unauthenticated');
  }

  /** The failure for a call that wants the leader, if this is a follower. */
  redirect(headers: Metadata) {
    const isMisdirected = !this.isLeader && headers.get('requires-leader')[0] === 'true';
    return isMisdirected ? notLeader(this.cluster.leader!.network.port) : undefined;
  }
}
