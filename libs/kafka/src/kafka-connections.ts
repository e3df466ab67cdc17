import { connect, isIP, type Socket } from 'node:net';
import { connect as connectSecurely, type ConnectionOptions } from 'node:tls';
import kafkajs, {
  type Cluster,
  type ISocketFactoryArgs,
  type Kafka,
  type KafkaConfig,
  type SASLOptions,
} from 'kafkajs';
import { addCodecs } from './codecs.js';
import { newCluster, silenceIdleTimer, tolerateOfflinePartitions } from './kafkajs-internals.js';

silenceIdleTimer();
tolerateOfflinePartitions();
addCodecs();

const CONNECT_TIMEOUT_MS = 5000;
const REQUEST_TIMEOUT_MS = 15_000;

/** Where a cluster is, and how to get in. */
export interface KafkaAccess {
  readonly brokers: readonly string[];
  readonly tls?: ConnectionOptions;
  readonly sasl?: {
    readonly mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512';
    readonly username: string;
    readonly password: string;
  };
  /** Throws to forbid a connection. The cluster names brokers of its own, beside `brokers`. */
  readonly checkTarget?: (host: string, port: number) => void;
}

/** Two ways in, through a broker that answers. */
export interface Entrance {
  readonly kafka: Kafka;
  /** It is connected, and asks only about the topics that are added to it. */
  readonly cluster: Cluster;
}

/**
 * A kafkajs client for one run of luck: after a failure it is closed, and a new one is made. That leaves retrying
 * to us, and closing never waits for a broker, as kafkajs's own `disconnect` does.
 */
export class KafkaConnections {
  private readonly sockets = new Set<Socket>();
  private isClosed = false;

  constructor(private readonly settings: KafkaAccess) {}

  /** Every call in progress fails. */
  close(): void {
    this.isClosed = true;
    for (const socket of this.sockets) socket.destroy(new Error('the client was closed'));
  }

  /** kafkajs would try the brokers in turn, and never get past one that takes a connection and then is silent. */
  async firstToAnswer(): Promise<Entrance> {
    const attempts = this.settings.brokers.map(async (broker) => {
      const config = this.configFor(broker);
      const cluster = newCluster(config);
      await cluster.connect();
      return { kafka: new kafkajs.Kafka(config), cluster };
    });
    const first = await Promise.any(attempts);
    for (const attempt of attempts) {
      attempt
        .then((entrance) => (entrance === first ? undefined : entrance.cluster.disconnect()))
        .catch(() => undefined);
    }
    return first;
  }

  private configFor(broker: string): KafkaConfig {
    const { tls, sasl } = this.settings;
    return {
      clientId: 'annalog',
      brokers: [broker],
      ssl: tls,
      sasl: sasl as SASLOptions | undefined,
      connectionTimeout: CONNECT_TIMEOUT_MS,
      requestTimeout: REQUEST_TIMEOUT_MS,
      enforceRequestTimeout: true,
      // Enough to follow a partition to its new leader.
      retry: { retries: 2, initialRetryTime: 50, maxRetryTime: 100 },
      logLevel: kafkajs.logLevel.NOTHING,
      socketFactory: (target) => this.openSocket(target),
    };
  }

  private openSocket({ host, port, onConnect }: ISocketFactoryArgs): Socket {
    if (this.isClosed) throw new Error('the client was closed');
    const { tls, checkTarget } = this.settings;
    checkTarget?.(host, port);
    const socket = tls
      ? connectSecurely({ host, port, servername: isIP(host) ? undefined : host, ...tls }, onConnect)
      : connect({ host, port }, onConnect);
    this.sockets.add(socket);
    return socket.setNoDelay().once('close', () => this.sockets.delete(socket));
  }
}
