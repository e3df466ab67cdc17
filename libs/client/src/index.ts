export { Connection, type ConnectionSettings } from './connection.js';
export * from './remote-history.js';
export * from './remote-session.js';
