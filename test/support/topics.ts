import avsc from 'avsc';
import kafkajs, { type Message } from 'kafkajs';
import { expect, vi } from 'vitest';
import { hostCatalog, kafkaCatalogFactory } from '#catalogs';
import { SecretPolicy } from '#domain';
import { sqlAnalyser } from '#sql';
import { finallyDo } from './folders.js';

export async function openKafka(options: Record<string, string>, checkTarget = (_host: string, _port: number) => {}) {
  const rules = { analyser: sqlAnalyser, policy: new SecretPolicy() };
  const context = { ...rules, name: 'streams', options, configuration: {}, checkTarget };
  const catalog = hostCatalog('streams', await kafkaCatalogFactory.createCatalog(context), rules);
  finallyDo(() => catalog.close?.());
  return Object.assign(catalog, { table: (name: string) => catalog.getTable({ database: 'default', name }) });
}

/** Fills a broker and a Schema Registry, as a team's producers would. */
export async function topicsAt(broker: string, registry: string) {
  const client = new kafkajs.Kafka({ brokers: [broker], logLevel: kafkajs.logLevel.NOTHING });
  const admin = client.admin();
  const producer = client.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  await Promise.all([admin.connect(), producer.connect()]);
  finallyDo(() => Promise.all([admin.disconnect(), producer.disconnect()]));

  /** Returns a function that encodes a value as Confluent's serializer does. */
  async function register(subject: string, schema: unknown, more: object = {}) {
    const response = await fetch(`${registry}/subjects/${subject}/versions`, {
      method: 'POST',
      headers: { 'content-type': 'application/vnd.schemaregistry.v1+json' },
      body: JSON.stringify({ schema: typeof schema === 'string' ? schema : JSON.stringify(schema), ...more }),
    });
    const text = await response.text();
    expect(response.status, text).toBe(200);
    const header = Buffer.alloc(5);
    header.writeInt32BE(JSON.parse(text).id, 1);
    return (value: unknown, whole = schema) =>
      Buffer.concat([header, avsc.Type.forSchema(whole as avsc.Schema).toBuffer(value)]);
  }

  return {
    admin,
    register,
    options: { 'properties.bootstrap.servers': broker, 'schema-registry.url': registry },
    versions: async (subject: string) => (await fetch(`${registry}/subjects/${subject}/versions`)).json(),
    send: (topic: string, messages: Message[]) => producer.send({ topic, messages }),

    async create(topic: string, { policy = 'delete', numPartitions = 1 } = {}) {
      const configEntries = [{ name: 'cleanup.policy', value: policy }];
      await admin.createTopics({ topics: [{ topic, numPartitions, configEntries }], waitForLeaders: false });
      // A question about one topic would create it, on a broker that has not yet heard of it.
      await vi.waitFor(async () => expect(await admin.listTopics()).toContain(topic), 60_000);
      await vi.waitFor(() => admin.fetchTopicOffsets(topic), 60_000);
    },
  };
}
