import kafkajs from 'kafkajs';
import { KafkaClient } from '../../dist/apps/relay/src/kafka/kafka-client.js';
import { machineTime } from '../programs/timing-listener.js';

const TOPIC = 'plain';

/** The floor for listeners: a producer and a consumer with the relay's library, sockets and acknowledgements. */
export class PlainKafka {
  label = 'plain produce and consume';
  #heard = new Map();
  #sent = 0;
  #isRemoved = false;

  constructor(client, kafka, value) {
    this.value = value;
    this.client = client;
    this.producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
    // A new broker refuses a group while its coordinator loads, and kafkajs takes that for a crash.
    const retry = { retries: 10, restartOnFailure: () => Promise.resolve(!this.#isRemoved) };
    this.consumer = kafka.consumer({ groupId: TOPIC, retry });
  }

  /** Every message that it sends is `value`. */
  static async open(brokers, value) {
    const client = new KafkaClient({ brokers: brokers.split(','), topic: TOPIC });
    const line = new PlainKafka(client, (await client.connect()).kafka, value);
    await line.producer.connect();
    await line.consumer.connect();
    await line.consumer.subscribe({ topic: TOPIC, fromBeginning: true });
    await line.consumer.run({ autoCommit: false, eachBatch: async ({ batch }) => line.#receive(batch.messages) });
    return line;
  }

  async send() {
    const key = String(this.#sent++);
    await this.producer.send({ topic: TOPIC, acks: -1, messages: [{ key, value: this.value }] });
    return key;
  }

  heard() {
    return this.#heard;
  }

  remove() {
    this.#isRemoved = true;
    this.client.close();
  }

  #receive(messages) {
    for (const { key, value } of messages) {
      if (String(value) === this.value) this.#heard.set(String(key), machineTime());
    }
  }
}
