import kafkajs, { type Broker, type Cluster, type DescribeConfigResponse } from 'kafkajs';
import { AnnalogError, messageOf, quoteName, quoteString, unavailable } from '#domain';
import { isRefusal, KafkaConnections, rootOf, seedBrokerOf } from '#kafka';
import { sampleTopic } from './json/sample-topic.js';
import type { ClusterSettings } from './kafka-settings.js';

const TOPIC_NAME = /^[\w.-]{1,249}$/;

/** A broker leaves a topic that the user may not describe out of the list, too. */
const NO_SUCH_TOPIC = ['UNKNOWN_TOPIC_OR_PARTITION', 'INVALID_TOPIC_EXCEPTION', 'TOPIC_AUTHORIZATION_FAILED'];

interface Line {
  readonly connections: KafkaConnections;
  readonly cluster: Cluster;
  /** The refusal of an address that the cluster named. kafkajs would report it as a failure to connect. */
  readonly forbidden: () => AnnalogError | undefined;
}

type Configuring = Broker & { describeConfigs(request: object): Promise<DescribeConfigResponse> };

/** The questions that a catalog has for Kafka. None of them changes anything, or creates a topic by asking for it. */
export class KafkaCluster {
  private shared?: Promise<Line>;

  constructor(private readonly settings: ClusterSettings) {}

  /** One request, whose answer is whole or an error. */
  topics(): Promise<string[]> {
    return this.ask((broker) => topicsOf(broker, []));
  }

  async hasTopic(topic: string): Promise<boolean> {
    if (!TOPIC_NAME.test(topic)) return false;
    return this.ask(async (broker) => {
      try {
        return (await topicsOf(broker, [topic])).length > 0;
      } catch (error) {
        if (isRefusal(error, NO_SUCH_TOPIC)) return false;
        throw error;
      }
    });
  }

  isCompacted(topic: string): Promise<boolean> {
    const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name: topic, configNames: ['cleanup.policy'] }];
    return this.ask(async (broker) => {
      const described = await (broker as Configuring)
        .describeConfigs({ resources })
        .catch(needing('DescribeConfigs', topic));
      return described.resources[0]?.configEntries[0]?.configValue.includes('compact') === true;
    });
  }

  /** On a line of its own, since kafkajs keeps asking about each topic that it has read, even a deleted one. */
  async sample(topic: string, size: number): Promise<Buffer[]> {
    const line = await this.connect();
    try {
      return await sampleTopic(line.cluster, topic, size).catch(needing('Read', topic));
    } catch (error) {
      throw line.forbidden() ?? this.failed(error);
    } finally {
      line.connections.close();
    }
  }

  close(): void {
    if (this.shared) this.hangUp(this.shared);
  }

  private async ask<T>(question: (broker: Broker) => Promise<T>): Promise<T> {
    const isReused = this.shared !== undefined;
    const line = (this.shared ??= this.connect());
    let broker: Broker | undefined;
    try {
      broker = seedBrokerOf((await line).cluster);
      if (broker.isConnected()) return await question(broker);
      throw new Error('the broker closed the connection');
    } catch (error) {
      const isAnswer = error instanceof AnnalogError || rootOf(error) instanceof kafkajs.KafkaJSProtocolError;
      if (broker && isAnswer) throw this.failed(error);
      this.hangUp(line);
      // A broker closes idle connections, and another broker may be up.
      if (broker && isReused) return this.ask(question);
      throw this.failed(error);
    }
  }

  private hangUp(line: Promise<Line>): void {
    if (this.shared === line) this.shared = undefined;
    line.then(({ connections }) => connections.close()).catch(() => undefined);
  }

  private async connect(): Promise<Line> {
    const { settings } = this;
    let forbidden: AnnalogError | undefined;
    const checkTarget = (host: string, port: number): void => {
      try {
        settings.checkTarget(host, port);
      } catch (error) {
        forbidden = error as AnnalogError;
        throw error;
      }
    };
    const connections = new KafkaConnections({ ...settings, tls: await settings.tls?.(), checkTarget });
    try {
      return { connections, cluster: (await connections.firstToAnswer()).cluster, forbidden: () => forbidden };
    } catch (error) {
      connections.close();
      throw this.failed(error);
    }
  }

  private failed(error: unknown): AnnalogError {
    if (error instanceof AnnalogError) return error;
    const { catalog, brokers } = this.settings;
    const reason = messageOf(rootOf(error)).replace(/\.$/, '');
    return unavailable(`The Kafka cluster of catalog ${quoteName(catalog)} (${brokers.join(', ')}) failed: ${reason}.`);
  }
}

/** An empty list asks for every topic. Kafka's own, such as `__consumer_offsets`, are left out. */
async function topicsOf(broker: Broker, topics: string[]): Promise<string[]> {
  const { topicMetadata } = await broker.metadata(topics);
  return topicMetadata.filter((it) => !('isInternal' in it && it.isInternal)).map(({ topic }) => topic);
}

function needing(acl: string, topic: string): (error: unknown) => never {
  return (error) => {
    if (!isRefusal(error, ['TOPIC_AUTHORIZATION_FAILED'])) throw error;
    throw unavailable(`The catalog's user needs Kafka's ACL ${acl} on the topic ${quoteString(topic)}.`);
  };
}
