export * from './analyser.js';
export { millisecondsOf, readTimestamp } from './expressions/time-literals.js';
export { positionAt } from './lexing/position.js';
export * from './printing/print-ddl.js';
export { reprintStatement } from './printing/reprint-statement.js';
export { maskScript } from './secrets/masking.js';
export { parseScript } from './statements/parse-script.js';
export { endsInCompleteStatement } from './statements/statement-sets.js';
export type * from './statements/statement.js';
