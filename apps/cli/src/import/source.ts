import { readFile } from 'node:fs/promises';
import { Semaphore } from 'async-mutex';
import { CatalogHost, checkCopyable, managedCatalog, parseDescriptorFile, READS_AT_ONCE } from '#catalogs';
import { AnnalogError, type Catalog, invalid, type Options, type SecretPolicy } from '#domain';
import { sqlAnalyser } from '#sql';

export interface SourceOptions {
  readonly with?: Options;
  readonly withFile?: string;
}

export interface Source {
  readonly catalog: Catalog;
  close(): Promise<void>;
}

/** The source that options describe, if they do. This process connects to it, so the server never has to. */
export async function describedSource(
  name: string,
  given: SourceOptions,
  policy: SecretPolicy,
): Promise<Source | undefined> {
  if (given.with === undefined && given.withFile === undefined) return undefined;
  const descriptor = { options: { ...(await optionsIn(given.withFile)), ...given.with } };
  const host = new CatalogHost({ analyser: sqlAnalyser, policy });
  host.types.checkKnown(descriptor);
  const use = host.lend(name, name, descriptor);
  const reads = new Semaphore(READS_AT_ONCE);
  const catalog = managedCatalog(async (action) => {
    const found = await reads.runExclusive(() => use(action));
    checkCopyable(Object(found) as object);
    return found;
  });
  return { catalog, close: () => host.close() };
}

async function optionsIn(file: string | undefined): Promise<Options> {
  if (file === undefined) return {};
  try {
    return parseDescriptorFile(await readFile(file)).options;
  } catch (error) {
    throw error instanceof AnnalogError ? invalid(`Cannot read ${file}. ${error.message}`) : error;
  }
}
