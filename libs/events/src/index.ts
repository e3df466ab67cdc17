export * from './ledger/ledger.js';
export * from './ledger/snapshots.js';
export * from './log/catalog-log.js';
export { encode } from './log/codec.js';
export * from './log/event-log.js';
export * from './secrets/keyring.js';
export * from './sqlite/sqlite.js';
export * from './stores.js';
