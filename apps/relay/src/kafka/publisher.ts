import kafkajs, { type ICustomPartitioner, type Message, type Producer } from 'kafkajs';
import { RELAY } from '#domain';
import { isRefusal, partitionOffline } from '#kafka';
import type { Parcels, Subscriber } from '#listeners';
import type { KafkaSettings } from '#server';
import { kafkaFailure } from './failures.js';
import { KafkaClient } from './kafka-client.js';
import type { Messages } from './messages.js';

const ALL_REPLICAS = -1;
const ACK_TIMEOUT_MS = 10_000;

/** For a message's key, headers and framing. */
const OVERHEAD_BYTES = 256;

/**
 * The relay: the subscriber that publishes. One send is in flight, and the next waits for its acknowledgement,
 * so a failure can repeat events but not reorder them. The producer is not idempotent, because after a failed
 * send kafkajs reuses sequence numbers, and the broker would then acknowledge a batch that it had dropped.
 */
export class Publisher implements Subscriber {
  readonly name = RELAY;
  readonly start = 'earliest';
  readonly timeoutMs = 30_000;
  readonly maxBackoffMs = 5000;
  private line?: { readonly client: KafkaClient; readonly producer: Promise<Producer> };
  /** Lowered when the broker refuses a batch, since its limit may be below ours. */
  private batchBytes: number;

  constructor(
    private readonly settings: KafkaSettings,
    private readonly messages: Messages,
  ) {
    this.batchBytes = settings.maxMessageBytes;
  }

  prepare(signal: AbortSignal): Promise<void> {
    return this.withProducer(signal, () => Promise.resolve());
  }

  take(feed: string, parcels: Parcels, signal: AbortSignal): Promise<number> {
    return this.withProducer(signal, (producer) => this.publish(producer, feed, parcels));
  }

  close(): void {
    this.line?.client.close();
  }

  private async withProducer<T>(signal: AbortSignal, use: (producer: Producer) => Promise<T>): Promise<T> {
    const line = (this.line ??= this.open());
    const hangUp = (): void => {
      line.client.close();
      if (this.line === line) this.line = undefined;
    };
    signal.addEventListener('abort', hangUp, { once: true });
    try {
      return await use(await line.producer);
    } catch (error) {
      // The connections are sound, and other catalogs are on other partitions.
      if (!isRefusal(error, ['LEADER_NOT_AVAILABLE'])) hangUp();
      throw kafkaFailure(this.settings, error);
    }
  }

  private async publish(producer: Producer, feed: string, parcels: Parcels): Promise<number> {
    for (;;) {
      const { count, bytes } = leadingPart(parcels, this.batchBytes);
      const batch = parcels.slice(0, count).map((parcel) => this.messages.whole(parcel));
      if (bytes <= this.settings.maxMessageBytes && (await this.sendIfItFits(producer, batch))) return count;
      if (count === 1) break;
      this.batchBytes = bytes / 2;
    }
    await this.send(producer, [this.messages.reference(feed, parcels[0])]);
    return 1;
  }

  private async sendIfItFits(producer: Producer, messages: Message[]): Promise<boolean> {
    try {
      await this.send(producer, messages);
      return true;
    } catch (error) {
      if (isRefusal(error, ['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE'])) return false;
      throw error;
    }
  }

  private async send(producer: Producer, messages: Message[]): Promise<void> {
    await producer.send({ topic: this.settings.topic, messages, acks: ALL_REPLICAS, timeout: ACK_TIMEOUT_MS });
  }

  private open(): NonNullable<Publisher['line']> {
    const client = new KafkaClient(this.settings);
    const connect = async (): Promise<Producer> => {
      const { kafka, cluster } = await client.connect();
      await cluster.disconnect();
      const producer = kafka.producer({ allowAutoTopicCreation: false, createPartitioner });
      await producer.connect();
      return producer;
    };
    return { client, producer: connect() };
  }
}

/** It hashes keys as Java's client does. A catalog whose partition is offline waits, since another would break its order. */
const createPartitioner: ICustomPartitioner = () => {
  const partitionOf = kafkajs.Partitioners.DefaultPartitioner();
  return (choice) => {
    const partition = partitionOf(choice);
    const isOnline = choice.partitionMetadata.some(
      ({ partitionId, leader }) => partitionId === partition && leader >= 0,
    );
    if (!isOnline) throw partitionOffline(choice.topic, partition);
    return partition;
  };
};

/** As many as fit, and at least one. */
function leadingPart(parcels: Parcels, limit: number): { count: number; bytes: number } {
  let [count, bytes] = [0, 0];
  for (const { json } of parcels) {
    const size = Buffer.byteLength(json) + OVERHEAD_BYTES;
    if (count > 0 && bytes + size > limit) break;
    count++;
    bytes += size;
  }
  return { count, bytes };
}
