import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = new URL('../fixtures/flink-answers/', import.meta.url);

export const SESSION_RECORDINGS = readdirSync(FOLDER).flatMap((file) => /^(.+-\d+)\.jsonl$/.exec(file)?.[1] ?? []);

export function readRecording<Line>(name: string) {
  const lines = readFileSync(new URL(`${name}.jsonl`, FOLDER), 'utf8')
    .trim()
    .split('\n');
  return lines.map((line) => JSON.parse(line) as Line);
}
