export * from './analyser.js';
export { declaredType } from './definitions/key-columns.js';
export { mergeLike } from './definitions/merge-like.js';
export { mergeQuery, reorder } from './definitions/merge-query.js';
export { millisecondsOf, readTimestamp } from './expressions/time-literals.js';
export { SHOWN_BUILT_IN_FUNCTIONS } from './functions/shown-functions.js';
export { foreignSpaceIn } from './lexing/foreign-space.js';
export { tokensOf } from './lexing/lexer.js';
export { offsetAt, positionAt, positionFrom } from './lexing/position.js';
export { RESERVED_WORDS } from './lexing/reserved-words.js';
export type { Token } from './lexing/token.js';
export * from './migrating/migration.js';
export * from './printing/print-ddl.js';
export { printEvent } from './printing/print-event.js';
export { printAnswer, printCreateObject } from './printing/printers.js';
export { linesOfScript, type Migration } from './printing/script.js';
export { qualifyCalls } from './printing/qualify-calls.js';
export { reprintStatement } from './printing/reprint-statement.js';
export { type AnalysedQuery, analyseQuery, printWrittenQuery } from './queries/analyse-query.js';
export type { QueryEnvironment } from './queries/environment.js';
export {
  certainPairs,
  type Field,
  fieldOf,
  fieldsOfTable,
  filled,
  isUnseen,
  namesOf,
  labelsOf,
  renamed,
  UniqueNames,
  UNSEEN_COLUMNS,
  untyped,
} from './queries/field.js';
export { hintedOptionsIn } from './queries/hinted-options.js';
export { namesIn, nodesIn } from './queries/named-objects.js';
export { type Origin, originsOf, rowIn, type Selector, type SourceTable } from './queries/origin.js';
export { traceExpression } from './queries/trace-expression.js';
export type { Relation } from './queries/tracer.js';
export type { Query } from './syntax-tree.js';
export { renameCatalogs, withoutCatalog } from './queries/rename-catalogs.js';
export type { Pairing, Reference, StreamingNeed } from './queries/review-notes.js';
export { reviewQuery } from './queries/review-query.js';
export { concealDraft } from './secrets/conceal-draft.js';
export { concealingScript, concealScript } from './secrets/conceal-script.js';
export { hintedTables } from './secrets/hinted-tables.js';
export { concealQuery, maskMessage, maskScript, reprintUnparsed } from './secrets/masking.js';
export { sqlMasker } from './secrets/stored-sql.js';
export { kindWrittenBy } from './statements/kind-written.js';
export { objectName } from './statements/object-name.js';
export { parseScript } from './statements/parse-script.js';
export { parseStoredQuery } from './statements/parse-view-statements.js';
export { endsInCompleteStatement } from './statements/statement-sets.js';
export type * from './statements/statement.js';
export { likelyCause } from './scripts/likely-cause.js';
export { type FilledScript, fillPlaceholders, unfilledIn } from './scripts/placeholders.js';
export { splitScript } from './scripts/split-script.js';
export { castsImplicitly } from './types/implicit-cast.js';
export { type Directive, directivesIn, keepVerb, printDirective } from './scripts/directives.js';
export { type JobStatement, type ParsedInJob, parseInJob, type Sink } from './statements/parse-in-job.js';
export { isAnyName, isTemplated, mayMean, piecesOf } from './lexing/templated-names.js';
export { skimStatement } from './statements/skim-statement.js';
export { JOB_EXTENSION, nameOfJob, settingsOfJob } from './scripts/job-settings.js';
