export * from './in-memory-catalog.js';
export * from './logged-catalogs.js';
