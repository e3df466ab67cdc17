import { readFile, stat } from 'node:fs/promises';

/** Many times a system's whole bundle. A catalog's options can name any file, which must not fill the heap. */
const MAX_BYTES = 4 * 2 ** 20;

/** `undefined` whatever the cause, so that a catalog's options cannot be used to learn which files there are. */
export async function readTlsFile(file: string): Promise<Buffer | undefined> {
  try {
    // Reading a device or a pipe might never end.
    const stats = await stat(file);
    return stats.isFile() && stats.size <= MAX_BYTES ? await readFile(file) : undefined;
  } catch {
    return undefined;
  }
}
