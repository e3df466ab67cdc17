import { convertToCommandError, NotLeaderError } from '@eventstore/db-client';
import { Connection } from './connection.js';
import type { EsdbSettings } from './esdb-settings.js';
import { isVerdict } from './verdicts.js';

/** Enough to lose a connection, reach a follower, and be sent on to the leader. */
const ATTEMPTS = 3;

/** It must be safe to repeat. `onProgress` starts the deadline afresh. */
type Request<T> = (connection: Connection, onProgress: () => void) => Promise<T>;

/** The way to the cluster's leader, through one connection at a time. */
export class Leader {
  private current: Connection;
  private isClosed = false;

  constructor(private readonly settings: EsdbSettings) {
    this.current = new Connection(settings);
  }

  connection(): Connection {
    const reason = this.current.endedBy;
    if (!reason) return this.current;
    if (this.isClosed) throw reason;
    return (this.current = new Connection(this.settings, reason instanceof NotLeaderError ? reason.leader : undefined));
  }

  /** Any failure but a verdict is blamed on the connection, and the request is repeated on a new one. */
  async ask<T>(deadlineMs: number, request: Request<T>): Promise<T> {
    let connection = this.connection();
    let silence: Error | undefined;
    const deadline = setTimeout(() => {
      silence = new Error(`No answer came within ${Math.round(deadlineMs)} ms.`);
      connection.end(silence);
    }, deadlineMs);

    try {
      for (let attempt = 1; ; attempt++) {
        try {
          return await connection.run(() => request(connection, () => deadline.refresh()));
        } catch (thrown) {
          // A failure of the features call comes unconverted, so even a refusal of that call ends the connection.
          if (!isVerdict(thrown)) connection.end(thrown as Error);
          const error = convertToCommandError(thrown as Error);
          if (isVerdict(error) || silence || attempt === ATTEMPTS) throw error;
          connection = this.connection();
        }
      }
    } finally {
      clearTimeout(deadline);
    }
  }

  close(): void {
    this.isClosed = true;
    this.current.end(new Error('The log is closed.'));
  }
}
