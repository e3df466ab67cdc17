import { catalogNotExist, catalogTypeOf, invalid, quoteName, type StatementResult, type StoredCatalog } from '#domain';
import { printableOptions, printCreateCatalog, type ReadStatement } from '#sql';
import type { Lookup } from '../names/lookup.js';
import { withSuggestion } from '../names/suggestions.js';
import { info, listOf } from '../results.js';

export async function describeCatalog(
  { catalog, extended }: ReadStatement<'describeCatalog'>,
  lookup: Lookup,
): Promise<StatementResult> {
  const descriptor = await descriptorOf(catalog, lookup);
  const options = extended ? printableOptions(descriptor.options, lookup.session.policy) : [];
  return info([
    ['name', catalog],
    ['type', catalogTypeOf(descriptor) ?? null],
    ['comment', descriptor.comment ?? null],
    ...options.filter(([key]) => key !== 'type').map(([key, value]) => [`option:${key}`, value]),
  ]);
}

export async function showCreateCatalog(
  { catalog }: ReadStatement<'showCreateCatalog'>,
  lookup: Lookup,
): Promise<StatementResult> {
  return listOf('result', [printCreateCatalog(catalog, await descriptorOf(catalog, lookup), lookup.session.policy)]);
}

async function descriptorOf(catalog: string, lookup: Lookup): Promise<StoredCatalog> {
  const { session, asOf } = lookup;
  if (await session.catalogs.isInitial(catalog, asOf)) {
    throw invalid(`Catalog ${quoteName(catalog)} is built in, so it has no descriptor to show.`);
  }
  const descriptor = await session.catalogs.descriptor(catalog, asOf);
  if (descriptor) return descriptor;
  if (asOf !== undefined) throw catalogNotExist(catalog);
  // For a catalog that is missing now, Flink answers these two statements with `invalid`.
  throw await withSuggestion(invalid(catalogNotExist(catalog).message), { catalog }, lookup);
}
