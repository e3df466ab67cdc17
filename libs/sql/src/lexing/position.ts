import type { Position } from '#domain';

export function positionAt(source: string, offset: number): Position {
  let line = 1;
  let lineStart = 0;
  for (const lineBreak of source.slice(0, offset).matchAll(/\r\n?|\n/g)) {
    line++;
    lineStart = lineBreak.index + lineBreak[0].length;
  }
  return { line, column: offset - lineStart + 1 };
}

/** The place in a script of a position that counts from `start`. */
export function positionFrom(start: Position, { line, column }: Position = { line: 1, column: 1 }): Position {
  return { line: start.line + line - 1, column: line === 1 ? start.column + column - 1 : column };
}

export function offsetAt(script: string, { line, column }: Position): number {
  const lineBreak = /\r\n?|\n/g;
  for (let passed = 1; passed < line; passed++) lineBreak.test(script);
  return lineBreak.lastIndex + column - 1;
}
