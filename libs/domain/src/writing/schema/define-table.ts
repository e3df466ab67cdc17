import { invalid } from '../../errors.js';
import type { SchemaChange, TableChange } from '../../model/table-change.js';
import type { CatalogBaseTable, CatalogView, TableInput, TableSchema } from '../../model/table.js';
import type { StoredText } from '../../secrets/secret.js';
import { applyDescribedChanges, describe, isDescribedChange, protectChange } from '../decide/described.js';
import { resolveViewColumns } from './resolve-columns.js';
import { resolveSchema } from './resolve-schema.js';
import { explaining, type SchemaContext } from './schema-context.js';
import { SchemaDraft } from './schema-draft.js';

type StoredTable = CatalogBaseTable<StoredText>;

/** The definition to store for what a caller wrote. `previous` is the one that it replaces. */
export function defineTable(input: TableInput, context: SchemaContext, previous?: StoredTable): StoredTable {
  if (input.kind === 'VIEW') return defineView(input, context, previous?.kind === 'VIEW' ? previous : undefined);
  if (input.originalQuery !== undefined || input.expandedQuery !== undefined) {
    throw invalid('Only a view has a query. Give it the kind VIEW.');
  }
  const schema = resolveSchema(input, context, previous?.kind === 'TABLE' ? previous : undefined);
  const { comment, options } = describe(input, context.secrets, previous);
  return { kind: 'TABLE', comment, ...schema, options };
}

/** Applies the changes to the current definition. It also returns them as an event may hold them. */
export function changeTable(
  current: StoredTable,
  requested: readonly TableChange[],
  context: SchemaContext,
): { table: StoredTable; changes: readonly TableChange<StoredText>[] } {
  if (requested.some((change) => change.type === 'resetOption' && change.key === 'connector')) {
    throw invalid("The option 'connector' cannot be reset. Set it to another connector instead.");
  }
  const changes = requested.map((change) =>
    isDescribedChange(change) ? protectChange(change, current, context.secrets) : change,
  );
  const { comment, options } = applyDescribedChanges(current, changes.filter(isDescribedChange));
  const schemaChanges = requested.filter((change) => !isDescribedChange(change));

  if (current.kind === 'TABLE') {
    return { table: { kind: 'TABLE', comment, ...changeSchema(current, schemaChanges, context), options }, changes };
  }
  if (schemaChanges.length > 0) throw invalid("A view's columns come from its query. Replace the whole view.");
  const { columns, originalQuery, expandedQuery } = current;
  return { table: { kind: 'VIEW', comment, columns, originalQuery, expandedQuery, options }, changes };
}

function changeSchema(current: TableSchema, changes: readonly SchemaChange[], context: SchemaContext): TableSchema {
  if (changes.length === 0) {
    const { columns, watermark, primaryKey, distribution, partitionKeys } = current;
    return { columns, watermark, primaryKey, distribution, partitionKeys };
  }
  const draft = new SchemaDraft(current, context.analyser);
  for (const change of changes) draft.apply(change);
  return resolveSchema(draft.finish(), context, current);
}

function defineView(input: TableInput, context: SchemaContext, previous?: CatalogView<StoredText>): StoredTable {
  const { analyser, secrets } = context;
  const { originalQuery, expandedQuery = originalQuery } = input;
  if (!originalQuery?.trim() || !expandedQuery?.trim()) throw invalid('A view needs its query, in originalQuery.');
  if (input.watermark || input.primaryKey || input.distribution || input.partitionKeys?.length) {
    throw invalid('A view cannot have a watermark, a primary key, a distribution or partition keys.');
  }

  const protectQuery = (query: string, stored?: StoredText): StoredText => {
    const masked = explaining("The view's query", () => analyser.concealQuery(query, secrets.policy));
    return secrets.protect("the view's query", query, masked, stored);
  };
  const { comment, options } = describe(input, secrets, previous);
  return {
    kind: 'VIEW',
    comment,
    columns: resolveViewColumns(input.columns, context),
    originalQuery: protectQuery(originalQuery, previous?.originalQuery),
    expandedQuery: protectQuery(expandedQuery, previous?.expandedQuery),
    options,
  };
}
