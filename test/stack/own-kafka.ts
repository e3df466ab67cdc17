import { randomUUID } from 'node:crypto';
import kafkajs, { type KafkaMessage, type Message } from 'kafkajs';
import { startKafka } from '../../scripts/stack/kafka.js';
import { freePorts } from '../../scripts/stack/local-server.js';
import { finallyDo } from '../support/folders.js';
import { newCertificate } from './certificates.js';

export const USER = { name: 'annalog', password: 'hunter2' };

/** A broker that a spec may stop. Besides plaintext it serves SASL over TLS, and TLS with client certificates. */
export async function startOwnKafka(properties: Record<string, string> = {}) {
  const pem = newCertificate();
  const [SASL_SSL, SSL] = await freePorts(2);
  const login = (module: string, options = '') => `org.apache.kafka.common.security.${module} required ${options};`;
  const broker = await startKafka({
    listeners: { SASL_SSL, SSL },
    scramUsers: [`SCRAM-SHA-512=[name=${USER.name},password=${USER.password}]`],
    properties: {
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.location': pem.both,
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.location': pem.cert,
      'listener.name.ssl.ssl.client.auth': 'required',
      'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-512',
      'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': login('scram.ScramLoginModule'),
      'listener.name.sasl_ssl.plain.sasl.jaas.config': login(
        'plain.PlainLoginModule',
        `user_${USER.name}="${USER.password}"`,
      ),
      'num.partitions': 3,
      ...properties,
    },
  });
  finallyDo(() => broker.remove());

  const address: string = broker.env.KAFKA_BROKERS;
  const client = new kafkajs.Kafka({ brokers: [address], logLevel: kafkajs.logLevel.NOTHING });
  return {
    address,
    pem,
    secure: { sasl: `127.0.0.1:${SASL_SSL}`, certificates: `127.0.0.1:${SSL}` },
    stop: () => broker.stop(),
    start: () => broker.start(),

    async createTopic(topic: string, maxBytes: number) {
      const admin = client.admin();
      const configEntries = [{ name: 'max.message.bytes', value: String(maxBytes) }];
      await admin.connect();
      await admin.createTopics({ topics: [{ topic, numPartitions: 1, configEntries }], waitForLeaders: false });
      await admin.disconnect();
    },

    async send(topic: string, messages: Message[]) {
      const producer = client.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
      await producer.connect();
      await producer.send({ topic, messages });
      await producer.disconnect();
    },

    /** Fills with every message of the topic, repeats included, until `stop`. */
    record: async (topic: string) => {
      const messages: KafkaMessage[] = [];
      const consumer = client.consumer({ groupId: randomUUID(), maxWaitTimeInMs: 100 });
      await consumer.connect();
      await consumer.subscribe({ topic, fromBeginning: true });
      await consumer.run({ eachMessage: ({ message }) => Promise.resolve(void messages.push(message)) });
      return {
        messages,
        events: () => messages.map(({ value }) => JSON.parse(String(value))),
        stop: () => consumer.disconnect(),
      };
    },
  };
}
