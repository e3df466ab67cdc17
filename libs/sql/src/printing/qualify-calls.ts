import { quoteName } from '#domain';
import { Cursor } from '../lexing/cursor.js';

/** A printed expression, with the names that `rename` gives to the functions that it calls. */
export function qualifyCalls(expression: string, rename: (name: string[]) => readonly string[] | undefined): string {
  const cursor = new Cursor(expression, 'stored');
  let printed = '';
  let copied = 0;
  while (cursor.peek().kind !== 'end') {
    const { kind, start } = cursor.peek();
    if (kind !== 'quotedName') {
      cursor.take();
      continue;
    }
    const name = [cursor.name('a name')];
    while (cursor.peek(1).kind === 'quotedName' && cursor.skip('.')) name.push(cursor.name('a name'));
    const renamed = cursor.at('(') ? rename(name) : undefined;
    if (!renamed) continue;
    printed += expression.slice(copied, start) + renamed.map(quoteName).join('.');
    copied = cursor.offset;
  }
  return printed + expression.slice(copied);
}
