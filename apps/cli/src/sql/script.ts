import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { AnnalogError, decodeText, invalid, messageOf } from '#domain';

export type ScriptSource = { readonly text: string } | { readonly file: string };

export interface Script {
  /** What an error calls it. */
  readonly name: string;
  readonly text: string;
}

export async function readScript(source: ScriptSource): Promise<Script> {
  if ('text' in source) return { name: '<argument>', text: source.text };

  const name = source.file === '-' ? '<stdin>' : source.file;
  try {
    // Over a folder of thousands of files, waiting for each costs more than reading it.
    return { name, text: decodeText(source.file === '-' ? await buffer(process.stdin) : readFileSync(source.file)) };
  } catch (error) {
    throw invalid(`${error instanceof AnnalogError ? '' : 'Cannot read '}${name}: ${messageOf(error)}`);
  }
}
