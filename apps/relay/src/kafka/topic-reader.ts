import type { Cluster, KafkaMessage } from 'kafkajs';
import { partitionOffline, READ_UNCOMMITTED } from '#kafka';

/** How soon a partition that is new, or is online again, is noticed. */
const ROUND_MS = 5000;

/** A broker sends a first batch that is larger than this all the same. */
const PARTITION_BYTES = 1024 * 1024;

interface Fetched {
  readonly responses: { readonly partitions: { readonly partition: number; readonly messages: KafkaMessage[] }[] }[];
}

/**
 * Reads every partition of a topic that is online, from its end. It joins no consumer group, so it needs no ACL on one
 * and no coordinator, and waits for no other member.
 */
export class TopicReader {
  private readonly offsets = new Map<number, string>();

  constructor(
    private readonly cluster: Cluster,
    private readonly topic: string,
  ) {}

  /** Starts each partition that it has not met before at its present end. Returns those that can be read, by leader. */
  async locate(): Promise<[leader: string, partitions: number[]][]> {
    const { cluster, topic } = this;
    await cluster.refreshMetadata();
    const online = cluster
      .findTopicPartitionMetadata(topic)
      .filter(({ leader }) => leader >= 0)
      .map(({ partitionId }) => partitionId);
    if (online.length === 0) throw partitionOffline(topic, 0);

    const partitions = online.filter((partition) => !this.offsets.has(partition)).map((partition) => ({ partition }));
    const [ends] = await cluster.fetchTopicsOffset([{ topic, partitions, fromBeginning: false }]);
    for (const { partition, offset } of ends?.partitions ?? []) this.offsets.set(partition, offset);
    return Object.entries(cluster.findLeaderForPartitions(topic, online));
  }

  /** Runs until it fails. `onFetch` is called after each answer of a broker, even an empty one. */
  async read(onFetch: (messages: KafkaMessage[]) => void): Promise<never> {
    for (;;) {
      const leaders = await this.locate();
      const end = performance.now() + ROUND_MS;
      await Promise.all(
        leaders.map(async ([leader, partitions]) => {
          // Each wait ends with the round, so a quiet broker keeps no busy one from the next.
          for (let left = ROUND_MS; left > 0; left = Math.floor(end - performance.now())) {
            onFetch(await this.fetch(leader, partitions, left));
          }
        }),
      );
    }
  }

  private async fetch(nodeId: string, partitions: number[], maxWaitTime: number): Promise<KafkaMessage[]> {
    const broker = await this.cluster.findBroker({ nodeId });
    const wanted = [...this.offsets]
      .filter(([partition]) => partitions.includes(partition))
      .map(([partition, fetchOffset]) => ({ partition, fetchOffset, maxBytes: PARTITION_BYTES }));
    const request = {
      isolationLevel: READ_UNCOMMITTED,
      maxWaitTime,
      topics: [{ topic: this.topic, partitions: wanted }],
    };
    const fetched = ((await broker.fetch(request)) as Fetched).responses.flatMap((response) => response.partitions);
    for (const { partition, messages } of fetched) {
      const last = messages.at(-1);
      if (last) this.offsets.set(partition, String(BigInt(last.offset) + 1n));
    }
    return fetched.flatMap(({ messages }) => messages);
  }
}
