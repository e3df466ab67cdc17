export * from './failures.js';
export * from './kafka-connections.js';
export { READ_UNCOMMITTED, seedBrokerOf } from './kafkajs-internals.js';
