// All that Annalog takes from inside kafkajs, which is pinned to one version for that reason.
import { createRequire } from 'node:module';
import kafkajs, { type Broker, type Cluster, type KafkaConfig, type Logger } from 'kafkajs';

const load = createRequire(import.meta.url);

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

interface Metadata {
  readonly topicMetadata: readonly object[];
}

/** The relay uses no transactions, and one that another writer leaves open must not hide its messages. */
export const READ_UNCOMMITTED = 0;

/**
 * kafkajs 2.2.4 checks each connection's queue of throttled requests every millisecond, even when it is empty,
 * which keeps an idle process busy. Whatever enqueues a request schedules a check itself, so none is missed.
 */
export function silenceIdleTimer(): void {
  const { prototype } = load('kafkajs/src/network/requestQueue') as { prototype: RequestQueue };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}

/**
 * kafkajs refuses a whole answer about the cluster if any partition in it is offline, even one of another topic.
 * With this it refuses only for an error of a topic, and an offline partition has the leader -1.
 */
export function tolerateOfflinePartitions(): void {
  const response = load('kafkajs/src/protocol/requests/metadata/v6/response') as {
    parse: (metadata: Metadata) => Promise<Metadata>;
  };
  const { parse } = response;
  response.parse = async (metadata) => {
    await parse({ topicMetadata: metadata.topicMetadata.map((topic) => ({ ...topic, partitionMetadata: [] })) });
    return metadata;
  };
}

/** The layer under kafkajs's producer and consumer. Only through it can a topic be read without a consumer group. */
export function newCluster(config: KafkaConfig): Cluster {
  const Cluster = load('kafkajs/src/cluster') as new (options: KafkaConfig & { logger: Logger }) => Cluster;
  const logger = new kafkajs.Kafka(config).logger();
  const options = { ...config, logger, allowAutoTopicCreation: false, isolationLevel: READ_UNCOMMITTED };
  return new Cluster(options);
}

/** The broker that a cluster first connected to. The cluster's own `metadata` hides a broker's error, and answers null. */
export function seedBrokerOf(cluster: Cluster): Broker {
  return (cluster as Cluster & { brokerPool: { seedBroker: Broker } }).brokerPool.seedBroker;
}
