import { AnnalogError, type ErrorCode, quoteName, type StatementResult } from '#domain';
import type { WriteStatement } from '#sql';
import { skipped, withMoreNotices } from '../results.js';
import type { Session } from '../session.js';

/** Only Flink knows what such a catalog holds, so these say nothing against a statement. */
const FROM_IGNORANCE: readonly ErrorCode[] = ['unsupported', 'not_found', 'already_exists', 'not_empty'];

const NOT_ON_CONTENTS: readonly WriteStatement['kind'][] = ['createCatalog', 'alterCatalog', 'dropCatalog', 'restore'];

/**
 * Runs a write, or skips it if only Flink can change its catalog. The script's later statements see it either way.
 * Such a catalog refuses every write, so only a refusal pays for a look at the descriptor.
 */
export async function runOrSkip(
  statement: WriteStatement,
  session: Session,
  run: () => Promise<StatementResult>,
): Promise<StatementResult> {
  if (NOT_ON_CONTENTS.includes(statement.kind) || ('temporary' in statement && statement.temporary)) return run();
  const { catalogs } = session;
  const { catalog } = session.qualify(statement);
  if (!catalogs.skipping.has(catalog)) {
    try {
      return await run();
    } catch (error) {
      if (!isFromIgnorance(error) || !(await catalogs.isReported(catalog).catch(() => false))) throw error;
      await catalogs.skipDdlIn(catalog);
    }
  }
  const result = skipped(`DDL in catalog ${quoteName(catalog)}`);
  try {
    await run();
    return result;
  } catch (error) {
    if (!isFromIgnorance(error)) throw error;
    return withMoreNotices(result, [
      `Later statements do not see its effect. As far as Annalog knows: ${error.message}`,
    ]);
  }
}

function isFromIgnorance(error: unknown): error is AnnalogError {
  return error instanceof AnnalogError && FROM_IGNORANCE.includes(error.code);
}
