import { randomUUID } from 'node:crypto';
import {
  AnnalogError,
  type Ask,
  type CatalogDescriptor,
  type CatalogQuery,
  type CommitRequest,
  concernsDescriptor,
  type Rights,
  same,
  withoutAnnalogOptions,
} from '#domain';
import type { CatalogHost } from '../host/catalog-host.js';
import type { Author } from '../secrets/named-secrets.js';
import type { CatalogDirectory, Place } from './catalog-directory.js';

/** The notices of what a commit to the descriptor of a hosted catalog breaks. */
export async function reviewSourceChange(
  { catalog, commands, overrideGuards = false }: CommitRequest,
  place: Place,
  directory: CatalogDirectory,
  host: CatalogHost,
  rights: Rights,
  author: Author | undefined,
): Promise<readonly string[]> {
  const { reviewSource } = directory.settings;
  const { descriptorRules: rules, types } = host;
  if (!reviewSource || !types.hasFactory(place.entry.definition)) return [];
  let before: CatalogDescriptor | undefined;
  let after: CatalogDescriptor | undefined;
  try {
    const current = { ...rules.entryOf(catalog, await directory.reveal(place)), revision: place.entry.revision };
    ({ before, after } = rules.decide(catalog, current, commands.filter(concernsDescriptor), author));
  } catch (error) {
    // The commit is refused in its turn, or else it drops a catalog that cannot be opened.
    if (error instanceof AnnalogError) return [];
    throw error;
  }
  if (!before || (after && same(withoutAnnalogOptions(before.options), withoutAnnalogOptions(after.options))))
    return [];

  // The new source is opened apart, since the change may still be refused.
  const [scope, descriptor] = [randomUUID(), after];
  const asking =
    (lend: () => ReturnType<CatalogDirectory['lend']>): Ask =>
    async (query: CatalogQuery) =>
      JSON.parse(JSON.stringify(await (await lend())((hosted) => hosted.ask(query)))) as never;
  try {
    return await reviewSource({
      catalog,
      before: asking(() => directory.lend(place)),
      after: descriptor && asking(() => directory.lendAs(place, descriptor, scope)),
      areViewsChecked: !after && place.keeper === 'log',
      overrideGuards,
      rights,
    });
  } finally {
    host.release(catalog, scope);
  }
}
