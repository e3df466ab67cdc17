import { definitionOf, inMemoryCatalog } from '#catalogs';
import { type CatalogBaseTable, definingCommand, hasCode, invalid, type SecretPolicy } from '#domain';
import { qualifyCalls, renameCatalogs, sqlAnalyser } from '#sql';

export type CatalogRenamer = (catalog: string) => string | undefined;

const SCRATCH = { database: 'scratch', name: 'scratch' };

/** The table as the target would hold it. Annalog's own rules decide that, so a dry run meets their refusals too. */
export async function asStored(
  table: CatalogBaseTable,
  policy: SecretPolicy,
  rename: CatalogRenamer,
): Promise<CatalogBaseTable> {
  const settings = { analyser: sqlAnalyser, policy };
  const scratch = inMemoryCatalog({ ...settings, name: SCRATCH.name, defaultDatabase: SCRATCH.database });
  await scratch.commit([
    definingCommand('Create', { kind: 'table', ...SCRATCH }, withCatalogNames(definitionOf(table), rename)),
  ]);
  return definitionOf(await scratch.getTable(SCRATCH));
}

function withCatalogNames(table: CatalogBaseTable, rename: CatalogRenamer): CatalogBaseTable {
  const dependencies =
    table.kind === 'TABLE'
      ? undefined
      : table.dependencies?.map((used) => ({ ...used, catalog: rename(used.catalog) ?? used.catalog }));
  if (table.kind === 'VIEW') {
    // A Hive catalog marks the views that Hive made with this option. Elsewhere it means nothing.
    const options = Object.entries(table.options).filter(([key, value]) => key !== 'connector' || value !== 'hive');
    return {
      ...table,
      originalQuery: inQuery(table.originalQuery, rename),
      expandedQuery: inQuery(table.expandedQuery, rename),
      dependencies,
      options: Object.fromEntries(options),
    };
  }

  const inExpression = (expression: string): string =>
    qualifyCalls(expression, ([catalog = '', ...rest]) => {
      const renamed = rest.length === 2 ? rename(catalog) : undefined;
      return renamed === undefined ? undefined : [renamed, ...rest];
    });
  const schema = {
    columns: table.columns.map((column) => ({
      ...column,
      expression: column.expression && inExpression(column.expression),
    })),
    watermark: table.watermark && { ...table.watermark, expression: inExpression(table.watermark.expression) },
  };
  if (table.kind === 'TABLE') return { ...table, ...schema };
  const originalQuery = table.originalQuery && inQuery(table.originalQuery, rename);
  return { ...table, ...schema, originalQuery, definitionQuery: inQuery(table.definitionQuery, rename), dependencies };
}

function inQuery(query: string, rename: CatalogRenamer): string {
  try {
    return renameCatalogs(query, rename);
  } catch (error) {
    if (!hasCode(error, 'syntax')) throw error;
    throw invalid(`Its query is not Flink SQL, so write it anew. ${error.message}`);
  }
}
