import { type AnnalogError, hasCode, type Problem } from '#domain';
import { type Call, Connection, type ConnectionSettings, effectOf, NoServer } from './connection.js';
import { pause } from './pause.js';

/** From about 0.2 s, doubling up to about 3.2 s. The jitter keeps clients from coming back together. */
export function pauseBefore(retry: number): number {
  return 200 * 2 ** Math.min(retry, 4) * (0.75 + Math.random() / 2);
}

/** Tries again after a network fault or a 429. Every attempt at a write has the same key, so it is made once. */
export class RetryingConnection extends Connection {
  constructor(
    settings: ConnectionSettings,
    private readonly maxRetries: number,
  ) {
    super(settings);
  }

  override async attempt(call: Call): Promise<{ value: unknown } | { problem: Problem }> {
    const isBatch = call.method === 'POST' && call.path.endsWith('/batch');
    const keyed = isBatch ? { ...call, idempotencyKey: call.idempotencyKey ?? crypto.randomUUID() } : call;
    const retries = isBatch || effectOf(call) === 'GET' ? this.maxRetries : 0;
    let doubt: AnnalogError | undefined;
    for (let retry = 0; ; retry++) {
      try {
        const answer = await super.attempt(keyed);
        if (retry >= retries || !('problem' in answer) || answer.problem.code !== 'rate_limited') return answer;
      } catch (error) {
        if (!hasCode(error, 'unavailable')) throw error;
        // That no server is there now must not hide that an earlier attempt may have arrived.
        if (!(error instanceof NoServer)) doubt = error;
        if (retry >= retries) throw doubt ?? error;
      }
      await pause(pauseBefore(retry));
    }
  }
}
