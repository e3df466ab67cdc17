import { quoteName } from '#domain';
import {
  isAnyName,
  isTemplated,
  namesOf,
  objectName,
  type ObjectName,
  skimStatement,
  UNSEEN_COLUMNS,
  untyped,
} from '#sql';
import type { JobTable } from './job-names.js';
import { type JobScope, UNSEEN } from './job-scope.js';
import type { Review } from './review.js';

/** These write to the first table that they name. */
const CHANGES_ROWS = /^(?:UPDATE|DELETE|TRUNCATE)\b/i;

/**
 * Notes the tables and columns that a statement may use, from its words alone.
 * Of one that `isResolved`, only the names that were not found are left to do.
 */
export async function reviewSkimmed(text: string, scope: JobScope, review: Review, isResolved = false): Promise<void> {
  const spell = (word: string): string => (scope.isHive ? word.toLowerCase() : word);
  const skimmed = skimStatement(text);
  const words = new Map(Array.from(skimmed.words, ([word, offset]) => [spell(word), offset]));
  for (const { name: parts, start, isSink, isUsedWhole } of skimmed.tables) {
    const name = objectName(parts);
    const { found } = await scope.names.find('table', name);
    if (found && isResolved && !scope.isHive) continue;
    const tables = await tablesMeant(found ? name : spelt(name, scope), scope, review, start);
    // Resolving has counted as missing what was not found as it is written.
    if (!isResolved && tables.length === 0) review.missingTables++;
    if (isResolved && !found && tables.length > 0) review.missingTables--;

    // A statement that has been resolved has noted its tables already, but not those that Hive finds in another case.
    const meant = found || !scope.isHive ? name : spelt(name, scope);
    const known = found ?? (await scope.names.find('table', meant)).found;
    const isNoted = isResolved && !(scope.isHive && known && !isTemplated(name.name));
    const isPartial = !isResolved;
    for (const table of isNoted ? [] : known ? [known] : isSink ? [UNSEEN.table] : []) {
      const source = await scope.sourceOf(known ? meant : name, table);
      const fields = table.fields.filter((field) => isUsedWhole || words.has(spell(field.name)));
      const isWritten = isSink || (CHANGES_ROWS.test(text) && start === skimmed.tables[0]?.start);
      if (!source) review.use({ fields, rows: table.rows });
      if (source && isWritten) review.writes.push({ table: source, fields: untyped(namesOf(fields)), isPartial });
      if (source && !isSink) review.reads.push({ table: source, columns: namesOf(fields), isPartial });
    }

    // A name that could be any table's points to one only by the columns that are named with it.
    const isAny = !found && isAnyName(name.name);
    for (const [table, { fields }] of isAny && isSink && isUsedWhole ? [] : tables) {
      if (!isAny) review.mentions.set(table, start);
      for (const column of namesOf(fields)) {
        const offset = words.get(spell(column));
        if (offset !== undefined) review.mentions.set(`the column ${quoteName(column)} of ${table}`, offset);
      }
      if (isUsedWhole && !isAny) {
        review.pairings.push({ start, target: `its use of ${table}`, places: [UNSEEN_COLUMNS], values: fields });
      }
    }
  }
}

async function tablesMeant(
  name: ObjectName,
  scope: JobScope,
  review: Review,
  start: number,
): Promise<[string, JobTable][]> {
  const { names } = scope;
  if (!(await names.find('table', name)).found) return names.tablesMatching(name);
  return [[names.print(name), await scope.use('table', name, review, start)]];
}

/** Hive's names are in lower case, however they are written. */
function spelt(name: ObjectName, { isHive, names }: JobScope): ObjectName {
  return isHive
    ? { ...name, database: names.qualify(name).database.toLowerCase(), name: name.name.toLowerCase() }
    : name;
}
