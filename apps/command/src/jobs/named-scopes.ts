import {
  type AnswerTo,
  type CatalogQuery,
  DEFAULT_CATALOG,
  type JobSource,
  LOG_CATALOG_TYPE,
  type NameInLog,
  needOfQuery,
  type Scope,
  unsupported,
  type Work,
} from '#domain';
import { traceJob } from '#lineage';
import { inTurns } from '#pacing';
import { isTemplated, skimStatement, splitScript } from '#sql';

/**
 * The databases that a script names, as rights know them: by name, whether or not they exist yet. The script is traced
 * over catalogs that show no contents, so what a stored view reads does not count. Nor does a database in which the
 * script only happens to start, or a catalog of its own.
 */
export async function scopesNamedBy(
  source: JobSource,
  find: (catalog: string) => Promise<NameInLog>,
): Promise<Scope[]> {
  const asked = new Map<string, Required<Scope>>();
  const used = new Set<string>();
  async function ask<Q extends CatalogQuery>(catalog: string, query: Q): Promise<AnswerTo<Q['type']>> {
    if (query.type === 'GetCatalog') {
      const descriptor = (await find(catalog)).entry?.definition ?? { options: { type: LOG_CATALOG_TYPE } };
      return JSON.parse(JSON.stringify(descriptor)) as AnswerTo<Q['type']>;
    }
    const { database } = needOfQuery(catalog, query);
    if (database !== undefined && !isTemplated(database))
      asked.set(keyOf({ catalog, database }), { catalog, database });
    // Each session of Flink has a `default_catalog` of its own, in which most scripts create their tables.
    if (query.type === 'GetTable' && catalog !== DEFAULT_CATALOG) used.add(keyOf({ catalog, database }));
    throw unsupported('Only its name is of interest.');
  }

  const { reads, writes, copies } = await traceJob({ name: 'job', ...source }, { ask });
  for (const table of [...reads, ...writes, ...copies]) if (table.job === undefined) used.add(keyOf(table));
  const words = await inTurns(wordsIn(source.sql));
  return [...asked.values()].filter((scope) => used.has(keyOf(scope)) || words.has(scope.database));
}

function* wordsIn(script: string): Work<Set<string>> {
  const words = new Set<string>();
  for (const { start, end } of splitScript(script, true)) {
    for (const word of skimStatement(script.slice(start, end)).words.keys()) words.add(word);
    yield;
  }
  return words;
}

function keyOf({ catalog, database }: Scope): string {
  return JSON.stringify([catalog, database]);
}
