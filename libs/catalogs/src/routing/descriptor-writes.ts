import {
  AnnalogError,
  type CatalogCommand,
  catalogAlreadyExist,
  catalogTypeOf,
  type Commands,
  type CommitRequest,
  type CommitResult,
  concernsDescriptor,
  invalid,
  LOG_CATALOG_TYPE,
  quoteName,
  type Rights,
  unsupported,
} from '#domain';
import type { CatalogDirectory, Place } from './catalog-directory.js';
import type { CatalogHost } from '../host/catalog-host.js';
import type { DescriptorChange } from '../descriptors/descriptors.js';
import { type Author, authorOf } from '../secrets/named-secrets.js';
import { reviewSourceChange } from './review-source-change.js';

/** Sends a commit that changes a descriptor to where that is kept, once its factory has accepted it. */
export async function writeDescriptor(
  request: CommitRequest,
  log: Commands,
  directory: CatalogDirectory,
  host: CatalogHost,
  rights: Rights,
): Promise<CommitResult> {
  const { catalog: name, commands } = request;
  const { store, findSecret } = directory.settings;
  const author = findSecret && (await authorOf(name, commands, rights, findSecret));
  const newTypes = commands.flatMap((command) => typeCreatedBy(command) ?? []);
  const createsOther = newTypes.some((type) => type !== LOG_CATALOG_TYPE);
  const place = await directory.findForWrite(name, commands);
  if (place?.keeper === 'settings') return leaveAsConfigured(request);
  const review = async (): Promise<readonly string[]> =>
    place?.isHosted ? reviewSourceChange(request, place, directory, host, rights, author) : [];

  if (store && (place ? place.keeper === 'store' : createsOther)) {
    if (request.dryRun || request.steps || request.expected || commands.length > 1) {
      throw unsupported('This catalog store has no transactions, so it takes no batch, atomic script or dry run.');
    }
    const broken = await review();
    if ((await store.send(name, commands, author)) && !commands.every(isAlter)) directory.release(name);
    return withNotices({}, broken);
  }

  if (createsOther || place?.isHosted)
    await checkForLog(name, commands.filter(concernsDescriptor), place, directory, host, author);
  const broken = await review();
  const result = await log.commit(request).finally(() => directory.forget(name));
  if (result.commit && place?.isHosted && !commands.every(isAlter)) directory.release(name);
  return withNotices(result, broken);
}

function withNotices(result: CommitResult, more: readonly string[]): CommitResult {
  if (more.length === 0) return result;
  const add = <T extends Pick<CommitResult, 'notices'>>(told: T): T => ({
    ...told,
    notices: [...(told.notices ?? []), ...more],
  });
  const { steps } = result;
  return { ...add(result), ...(steps && { steps: steps.map((step) => (step === steps.at(-1) ? add(step) : step)) }) };
}

/** An empty text for a descriptor that lacks its type. */
function typeCreatedBy(command: CatalogCommand): string | undefined {
  if (command.type !== 'CreateCatalog' && command.type !== 'StoreDescriptor') return undefined;
  return catalogTypeOf({ options: command.descriptor.options ?? {} }) ?? '';
}

async function checkForLog(
  name: string,
  commands: readonly CatalogCommand[],
  place: Place | undefined,
  directory: CatalogDirectory,
  { descriptorRules: rules, types }: CatalogHost,
  author: Author | undefined,
): Promise<void> {
  rules.checkTypes(commands, place !== undefined);
  // Only an ALTER needs the secrets, so a catalog whose key is lost can still be dropped.
  const needsSecrets = place && types.hasFactory(place.entry.definition) && commands.some(isAlter);
  const current = needsSecrets ? rules.entryOf(name, await directory.reveal(place)) : place?.entry;
  let change: DescriptorChange;
  try {
    change = rules.decide(name, place && current && { ...current, revision: place.entry.revision }, commands, author);
  } catch (error) {
    // The log refuses it too, unless it recalls the same request.
    if (error instanceof AnnalogError) return;
    throw error;
  }
  await rules.check(name, change, commands, author);
}

function isAlter({ type }: CatalogCommand): boolean {
  return type === 'AlterCatalog';
}

function leaveAsConfigured({ catalog, commands: [command, ...others] }: CommitRequest): CommitResult {
  if (command?.type !== 'CreateCatalog' || others.length > 0) {
    throw invalid(
      `Catalog ${quoteName(catalog)} is defined under 'catalogs' in the server's settings. Change it there.`,
    );
  }
  if (command.ignoreIfExists) return {};
  throw catalogAlreadyExist(catalog);
}
