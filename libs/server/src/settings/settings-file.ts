import { readFileSync } from 'node:fs';
import { parseDocument } from 'yaml';
import { decodeText, invalid, messageOf } from '#domain';

/** Reads a YAML file as flat keys. Nested maps join with `.`, and lists of text with `;`, as in Flink. */
export function readSettingsFile(file: string): Map<string, string> {
  // The failsafe schema leaves every scalar as the text that was typed, so `0123` and `no` survive.
  const document = parseDocument(read(file), { schema: 'failsafe' });
  const [problem] = document.errors;
  if (problem) {
    // The parser's own message quotes the line, which may hold a secret.
    const reason = problem.code.toLowerCase().replaceAll('_', ' ');
    throw invalid(`The settings file ${file} is not valid YAML at line ${problem.linePos?.[0].line ?? 1}: ${reason}.`);
  }
  const content: unknown = document.toJS() ?? {};
  if (typeof content !== 'object' || Array.isArray(content)) {
    throw invalid(`The settings file ${file} must hold lines of the form "key: value".`);
  }
  return new Map(flatten(content, []));
}

function read(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    throw invalid(`Cannot read the settings file ${file}: ${messageOf(error)}`);
  }
}

function* flatten(value: unknown, path: readonly string[]): Generator<[string, string]> {
  if (typeof value === 'string') {
    yield [path.join('.'), value];
  } else if (Array.isArray(value) && value.every((item) => typeof item === 'string')) {
    yield [path.join('.'), value.join(';')];
  } else if (typeof value === 'object' && value !== null) {
    for (const [key, item] of Object.entries(value)) yield* flatten(item, [...path, key]);
  }
}
