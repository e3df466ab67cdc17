import { setTimeout as delay } from 'node:timers/promises';
import { type BeforeApplicationShutdown, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { missingKey, Stores } from '#events';
import { Logger } from '#server';

/** A long log is gone through while the node serves: after the first requests, and slowly enough not to delay any. */
const HOLDS_START_MS = 200;
const REST_MS = { first: 5000, later: 40 };

/** Warns at the start of each key that sealed a secret and that this node lacks. */
@Injectable()
export class KeyCheck implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly stopping = new AbortController();
  private running?: Promise<void>;

  constructor(
    private readonly stores: Stores,
    private readonly logger: Logger,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    const letsStart = new Promise<void>((letStart) => {
      this.running = this.run(letStart)
        .catch((error: unknown) => this.logger.failure('The keys could not be checked', error))
        .finally(letStart);
    });
    await Promise.race([letsStart, delay(HOLDS_START_MS)]);
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async run(onLongLog: () => void): Promise<void> {
    const { signal } = this.stopping;
    let rests = 0;
    const rest = (): Promise<void> => {
      onLongLog();
      return delay(rests++ === 0 ? REST_MS.first : REST_MS.later, undefined, { signal }).catch(() => undefined);
    };
    for await (const keyId of this.stores.keysInUse({ signal, rest })) {
      if (!this.stores.keyring.has(keyId)) this.logger.failure('Some secrets cannot be revealed', missingKey(keyId));
    }
  }
}
