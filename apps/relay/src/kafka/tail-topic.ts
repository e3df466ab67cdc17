import { randomUUID } from 'node:crypto';
import type { Consumer, KafkaMessage } from 'kafkajs';
import type { ListenerLogger } from '#domain';
import { type Arrivals, backoffMs, pause, unlessAborted } from '#listeners';
import type { KafkaSettings } from '#server';
import { KafkaClient, kafkaFailure } from './kafka-client.js';
import type { Messages } from './messages.js';

const MAX_BACKOFF_MS = 10_000;

/**
 * Consumes the topic for this node's listeners, until the signal. Their positions are in the log's store, so it
 * commits no offsets and starts at the topic's end. Its group is its own: no dead member delays it, and it never
 * waits for a listener, so it misses no heartbeat.
 */
export async function tailTopic(
  settings: KafkaSettings,
  messages: Messages,
  arrivals: Arrivals,
  logger: ListenerLogger,
  signal: AbortSignal,
): Promise<void> {
  const receive = (message: KafkaMessage): void => {
    const received = messages.read(message);
    if (received?.parcel) arrivals.bring(received.feed, received.parcel);
    else if (received) arrivals.announce(received.feed, received.revision);
  };

  for (let failures = 0; !signal.aborted; await pause(backoffMs(++failures, MAX_BACKOFF_MS), signal)) {
    const client = new KafkaClient(settings);
    const consumer = client.kafka.consumer({
      groupId: settings.groupPrefix + randomUUID(),
      allowAutoTopicCreation: false,
      // Left to restart by itself, it would return to a message that it cannot decode, for ever.
      retry: { retries: settings.brokers.length, restartOnFailure: () => Promise.resolve(false) },
    });
    consumer.on(consumer.events.GROUP_JOIN, () => {
      failures = 0;
      logger.info('Consuming from Kafka', { topic: settings.topic });
    });
    const consuming = client.ensureTopic().then(() => consumeUntilCrash(consumer, settings.topic, receive));
    await unlessAborted(consuming, signal).catch((error: unknown) => {
      if (!signal.aborted) logger.failure('The consumer failed, and will start again', kafkaFailure(settings, error));
    });
    client.close();
  }
}

async function consumeUntilCrash(
  consumer: Consumer,
  topic: string,
  receive: (message: KafkaMessage) => void,
): Promise<never> {
  // `run` resolves even when joining fails. Only this event tells.
  const crash = new Promise<Error>((resolve) => {
    consumer.on(consumer.events.CRASH, ({ payload }) => resolve(payload.error));
  });
  await consumer.connect();
  await consumer.subscribe({ topic });
  await consumer.run({
    autoCommit: false,
    eachBatch: ({ batch }) => {
      batch.messages.forEach(receive);
      return Promise.resolve();
    },
  });
  throw await crash;
}
