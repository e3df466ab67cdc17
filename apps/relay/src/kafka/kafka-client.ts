import { connect, isIP, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect as connectSecurely } from 'node:tls';
import kafkajs, { type Admin, type ISocketFactoryArgs, type Kafka, type SASLOptions } from 'kafkajs';
import { type AnnalogError, messageOf, unavailable } from '#domain';
import type { KafkaSettings } from '#server';
import { silenceIdleTimer } from './idle-timer.js';

silenceIdleTimer();

const CONNECT_TIMEOUT_MS = 5000;
const REQUEST_TIMEOUT_MS = 15_000;
const LEADER_POLL_MS = 100;

/**
 * A kafkajs client for one run of luck: after any failure it is closed, and a new one is made. That leaves retrying
 * to us, and closing never waits for a broker, as kafkajs's own `disconnect` does.
 */
export class KafkaClient {
  readonly kafka: Kafka;
  private readonly sockets = new Set<Socket>();
  private isClosed = false;

  constructor(private readonly settings: KafkaSettings) {
    const { brokers, tls, sasl } = settings;
    this.kafka = new kafkajs.Kafka({
      clientId: 'annalog',
      brokers: [...brokers],
      ssl: tls,
      sasl: sasl as SASLOptions | undefined,
      connectionTimeout: CONNECT_TIMEOUT_MS,
      requestTimeout: REQUEST_TIMEOUT_MS,
      // Each retry goes on to the next of the brokers.
      retry: { retries: brokers.length, initialRetryTime: 50, maxRetryTime: 100 },
      logLevel: kafkajs.logLevel.NOTHING,
      socketFactory: (target) => this.openSocket(target),
    });
  }

  /** With the cluster's defaults. One that exists is left as it is, and needs no right to create. */
  async ensureTopic(): Promise<void> {
    const { topic } = this.settings;
    const admin = this.kafka.admin();
    await admin.connect();
    if (!(await admin.listTopics()).includes(topic)) {
      // kafkajs's own wait fails on the first answer of a KRaft broker that has not yet heard of the topic.
      await admin.createTopics({ topics: [{ topic }], waitForLeaders: false });
      while (!(await this.hasLeaders(admin))) await sleep(LEADER_POLL_MS);
    }
    await admin.disconnect();
  }

  /** Every call in progress fails. */
  close(): void {
    this.isClosed = true;
    for (const socket of this.sockets) socket.destroy(new Error('the client was closed'));
  }

  private async hasLeaders(admin: Admin): Promise<boolean> {
    try {
      const { topics } = await admin.fetchTopicMetadata({ topics: [this.settings.topic] });
      return topics.every(({ partitions }) => partitions.every(({ leader }) => leader >= 0));
    } catch (error) {
      if (isRefusal(error, ['UNKNOWN_TOPIC_OR_PARTITION', 'LEADER_NOT_AVAILABLE'])) return false;
      throw error;
    }
  }

  private openSocket({ host, port, onConnect }: ISocketFactoryArgs): Socket {
    if (this.isClosed) throw new Error('the client was closed');
    const { tls } = this.settings;
    const socket = tls
      ? connectSecurely({ host, port, servername: isIP(host) ? undefined : host, ...tls }, onConnect)
      : connect({ host, port }, onConnect);
    this.sockets.add(socket);
    return socket.setNoDelay().once('close', () => this.sockets.delete(socket));
  }
}

/** kafkajs wraps an error once for each layer that gave up retrying. */
function rootOf(error: unknown): unknown {
  return error instanceof Error && error.cause && error.cause !== error ? rootOf(error.cause) : error;
}

export function isRefusal(error: unknown, types: readonly string[]): boolean {
  const root = rootOf(error);
  return root instanceof kafkajs.KafkaJSProtocolError && types.includes(root.type);
}

export function kafkaFailure({ brokers }: KafkaSettings, error: unknown): AnnalogError {
  return unavailable(`Kafka at ${brokers.join()} failed: ${messageOf(rootOf(error))}`, error);
}
