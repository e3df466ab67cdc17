import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from 'kafkajs';
import { type Entrance, isRefusal, KafkaConnections } from '#kafka';
import type { KafkaSettings } from '#server';

const NEW_TOPIC_POLL_MS = 100;

/** The connections to the relay's topic. */
export class KafkaClient extends KafkaConnections {
  private readonly topic: string;

  constructor(settings: KafkaSettings) {
    super(settings);
    this.topic = settings.topic;
  }

  /** A missing topic is created with the cluster's defaults. One that exists needs no right to create. */
  async connect(): Promise<Entrance> {
    const { kafka, cluster } = await this.firstToAnswer();
    if (!(await this.findTopic(cluster))) {
      const admin = kafka.admin();
      await admin.connect();
      // kafkajs's own wait fails on the first answer of a KRaft broker that has not yet heard of the topic.
      await admin.createTopics({ topics: [{ topic: this.topic }], waitForLeaders: false });
      await admin.disconnect();
      while (!(await this.findTopic(cluster))) await sleep(NEW_TOPIC_POLL_MS);
    }
    return { kafka, cluster };
  }

  private async findTopic(cluster: Cluster): Promise<boolean> {
    try {
      await cluster.addTargetTopic(this.topic);
      return true;
    } catch (error) {
      if (isRefusal(error, ['UNKNOWN_TOPIC_OR_PARTITION', 'LEADER_NOT_AVAILABLE'])) return false;
      throw error;
    }
  }
}
