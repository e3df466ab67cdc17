import kafkajs from 'kafkajs';
import { quoteString } from '#domain';

/** kafkajs wraps an error once for each layer that gave up retrying, and gathers those of a request's parts. */
export function rootOf(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const inner = ((error as Partial<AggregateError>).errors?.at(0) as unknown) ?? error.cause;
  return inner && inner !== error ? rootOf(inner) : error;
}

export function isRefusal(error: unknown, types: readonly string[]): boolean {
  const root = rootOf(error);
  return root instanceof kafkajs.KafkaJSProtocolError && types.includes(root.type);
}

/** In the form after which kafkajs asks the cluster again. */
export function partitionOffline(topic: string, partition: number): Error {
  const message = `Partition ${partition} of the topic ${quoteString(topic)} is offline.`;
  const refusal = Object.assign(new Error(message), { type: 'LEADER_NOT_AVAILABLE', retriable: true });
  return new kafkajs.KafkaJSProtocolError(refusal);
}
