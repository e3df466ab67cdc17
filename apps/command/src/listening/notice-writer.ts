import { randomUUID } from 'node:crypto';
import {
  type Authorship,
  type CatalogModificationEvent,
  type EventMetadata,
  type Notice,
  rateLimited,
  tooLarge,
} from '#domain';
import { type CatalogLog, Conflict, encode, type Encoded, NOTICES, retryConflicts } from '#events';

const MAX_NOTICE_BYTES = 256 * 1024;

/** With the notice that crosses it, this is still within every log's limit for an append. */
const FULL_GROUP_BYTES = 512 * 1024;

interface Waiting {
  readonly encodeAt: (revision: number) => Encoded;
  readonly bytes: number;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

/** Appends notices to their one stream. Those that come during an append share the next one. */
export class NoticeWriter {
  private readonly waiting: Waiting[] = [];
  private isWriting = false;

  constructor(
    private readonly log: CatalogLog,
    private readonly queueLength: number,
  ) {}

  async append(
    { catalog, temporary, breaking, breaks, event, statement, message }: Notice,
    { principal, onBehalfOf }: Authorship,
  ): Promise<void> {
    const origin = { principal, onBehalfOf, statement, message };
    const { stamp } = await this.log.maskings.recent();
    if (this.waiting.length >= this.queueLength) {
      throw rateLimited('Too many notices are waiting. Nothing was stored, so try again.');
    }
    const commandId = randomUUID();
    const encodeAt = (commitRevision: number): Encoded => {
      const metadata: EventMetadata = { commitRevision, timestamp: Date.now(), commandId, ...origin };
      // It is stored as the event of the same name is, less the ids.
      return encode(event as CatalogModificationEvent, {
        ...metadata,
        ...stamp,
        breaking,
        breaks,
        notice: { catalog, temporary },
      });
    };
    const bytes = encodeAt(0).plainBytes;
    if (bytes > MAX_NOTICE_BYTES) throw tooLarge(`A notice can hold ${MAX_NOTICE_BYTES / 1024} KiB at most.`);
    await new Promise<void>((resolve, reject) => {
      this.waiting.push({ encodeAt, bytes, resolve, reject });
      if (!this.isWriting) void this.drain();
    });
  }

  private async drain(): Promise<void> {
    this.isWriting = true;
    while (this.waiting.length > 0) {
      let bytes = 0;
      const last = this.waiting.findIndex((notice) => (bytes += notice.bytes) > FULL_GROUP_BYTES);
      const group = this.waiting.splice(0, last < 0 ? Infinity : last + 1);
      try {
        await this.write(group);
        for (const { resolve } of group) resolve();
      } catch (error) {
        for (const { reject } of group) reject(error);
      }
    }
    this.isWriting = false;
  }

  private write(group: readonly Waiting[]): Promise<void> {
    return retryConflicts('the notices', async () => {
      const head = await this.log.head(NOTICES);
      const entries = group.map(({ encodeAt }, index) => encodeAt(head + 1 + index).entry);
      return (await this.log.append(NOTICES, head, entries)) === 'appended' ? undefined : new Conflict(head);
    });
  }
}
