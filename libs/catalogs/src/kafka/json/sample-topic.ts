import type { Cluster, KafkaMessage } from 'kafkajs';
import { partitionOffline, READ_UNCOMMITTED } from '#kafka';

const MAX_PARTITIONS = 8;

/** A broker sends a first batch that is larger than this all the same. */
const FETCH_BYTES = 256 * 1024;

interface Fetched {
  readonly responses: {
    readonly partitions: { readonly messages: (KafkaMessage & { readonly isControlRecord?: boolean })[] }[];
  }[];
}

/**
 * Up to `size` values, from both ends of the topic's partitions: the oldest keep the columns steady, and the newest
 * have the fields that were added since. It joins no consumer group, and commits no offset.
 */
export async function sampleTopic(cluster: Cluster, topic: string, size: number): Promise<Buffer[]> {
  await cluster.addTargetTopic(topic);
  const metadata = cluster.findTopicPartitionMetadata(topic).toSorted((a, b) => a.partitionId - b.partitionId);
  // Without its records, a field might seem to have been dropped.
  const offline = metadata.find(({ leader }) => leader < 0);
  if (offline) throw partitionOffline(topic, offline.partitionId);

  const offsets = async (fromBeginning: boolean): Promise<Map<number, bigint>> => {
    const partitions = metadata.map(({ partitionId }) => ({ partition: partitionId }));
    const [found] = await cluster.fetchTopicsOffset([{ topic, partitions, fromBeginning }]);
    return new Map(found?.partitions.map(({ partition, offset }) => [partition, BigInt(offset)]));
  };
  const [starts, ends] = [await offsets(true), await offsets(false)];
  const filled = metadata
    .map(({ partitionId: id, leader }) => ({ id, leader, start: starts.get(id) ?? 0n, end: ends.get(id) ?? 0n }))
    .filter(({ start, end }) => start < end)
    .slice(0, MAX_PARTITIONS);
  const share = Math.ceil(size / 2 / Math.max(filled.length, 1));

  const values: Buffer[] = [];
  for (const { id, leader, start, end } of filled) {
    const broker = await cluster.findBroker({ nodeId: String(leader) });
    const read = async (from: bigint): Promise<KafkaMessage[]> => {
      const partitions = [{ partition: id, fetchOffset: String(from), maxBytes: FETCH_BYTES }];
      const request = { isolationLevel: READ_UNCOMMITTED, maxWaitTime: 0, topics: [{ topic, partitions }] };
      const { responses } = (await broker.fetch(request)) as Fetched;
      return (responses[0]?.partitions[0]?.messages ?? [])
        .filter(({ offset, value, isControlRecord }) => BigInt(offset) >= from && value?.length && !isControlRecord)
        .slice(0, share);
    };
    const oldest = await read(start);
    const next = BigInt(oldest.at(-1)?.offset ?? start) + 1n;
    const from = end - BigInt(share) > next ? end - BigInt(share) : next;
    const newest = from < end ? await read(from) : [];
    values.push(...[...oldest, ...newest].flatMap(({ value }) => (value ? [value] : [])));
  }
  return values.slice(0, size);
}
