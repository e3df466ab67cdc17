import { type AnnalogError, messageOf, quoteString, unavailable } from '#domain';
import { isRefusal, rootOf } from '#kafka';
import type { KafkaSettings } from '#server';

export function kafkaFailure({ brokers, topic }: KafkaSettings, error: unknown): AnnalogError {
  const reason = isRefusal(error, ['TOPIC_AUTHORIZATION_FAILED'])
    ? `Annalog needs the ACLs Write and Read on the topic ${quoteString(topic)}, and Create while that does not exist.`
    : messageOf(rootOf(error));
  return unavailable(`Kafka at ${brokers.join()} failed: ${reason}`, error);
}
