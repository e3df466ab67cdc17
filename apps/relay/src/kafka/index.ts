export { Messages } from './messages.js';
export { Publisher } from './publisher.js';
export { tailTopic } from './tail-topic.js';
