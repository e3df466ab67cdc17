import { AnnalogError } from '../../errors.js';
import type { ExpressionAnalyser } from '../../expression-analyser.js';
import { withoutStrayTags } from '../../model/column-tags.js';
import type { TableInput } from '../../model/table.js';

/** A table that another catalog has accepted. That catalog vouches for the functions that the table calls. */
export function vouchedTable(table: TableInput): TableInput {
  const columns = table.columns.map((column) => (column.expression ? { type: null, ...column } : column));
  // Whoever drops a column without Annalog leaves its tags behind.
  const options = withoutStrayTags({ columns, options: table.options ?? {} });
  return { ...table, columns, options, watermark: table.watermark && { ...table.watermark, vouched: true } };
}

/** Another system's SQL may be beyond us, which must not make its table unreadable. */
export function lenientAnalyser(analyser: ExpressionAnalyser): ExpressionAnalyser {
  return {
    ...analyser,
    analyse: (text, scope) =>
      orElse(() => analyser.analyse(text, scope), { text, type: null, isProcessingTime: false }),
    concealQuery: (query, policy) => orElse(() => analyser.concealQuery(query, policy), policy.concealText(query)),
  };
}

function orElse<T>(analyse: () => T, otherwise: T): T {
  try {
    return analyse();
  } catch (error) {
    if (error instanceof AnnalogError) return otherwise;
    throw error;
  }
}
