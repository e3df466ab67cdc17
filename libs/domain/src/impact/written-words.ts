// The names that SQL may use, read from its words alone. Indexes are made of these, so there may be too many, and never too few.

/** A comment, a literal, a name that may hold placeholders, or any other character. A redaction changes literals, and so must add no name. */
const TOKEN =
  /--.*|\/\*[^]*?(?:\*\/|$)|(?:[uU]&)?'[^']*'|((?:`[^`]*`)+|(?:\$\{[^{}\r\n]{0,256}\}|\{\{[^{}]{0,256}\}\}|[\w$\u0080-\uffff]){1,1024})|\S/g;

const BEFORE_NAME = new Set(
  'FROM JOIN APPLY INTO OVERWRITE TABLE VIEW MODEL FUNCTION UPDATE USING LIKE EXISTS DESCRIBE DESC EXTENDED'.split(' '),
);

/** After one of these, a comma parts columns and not tables. */
const ENDS_FROM = new Set(['SELECT', 'WHERE', 'GROUP', 'HAVING', 'ORDER']);

export interface WrittenWord {
  /** Those that dots join. */
  readonly parts: string[];
  /** The token before it, in capitals. The first of a statement follows a `;`. */
  readonly before: string;
  /** Whether it stands where a table, a view, a model or a function can. */
  mayBeObject: boolean;
  /** Whether a bracket follows it. */
  isCalled?: true;
}

/** Keywords are among them. */
export function writtenWordsIn(sql: string): WrittenWord[] {
  const words: WrittenWord[] = [];
  /** For each open bracket, whether a FROM clause goes on after it. */
  const outer: boolean[] = [];
  let [before, isAfterWord, isInFrom] = [';', false, false];
  for (const [token, word] of sql.matchAll(TOKEN)) {
    if (token.startsWith('--') || token.startsWith('/*')) continue;
    const [last, capitals] = [words.at(-1), token.toUpperCase()];
    if (word !== undefined) {
      const part = word.startsWith('`') ? word.slice(1, -1).replaceAll('``', '`') : word;
      if (before === '.' && last) last.parts.push(part);
      else {
        const isListed = isInFrom && (before === ',' || before === '(');
        words.push({ parts: [part], before, mayBeObject: isListed || BEFORE_NAME.has(before) });
        isInFrom = capitals === 'FROM' || (isInFrom && !ENDS_FROM.has(capitals));
      }
    } else if (token === '(') {
      if (last && isAfterWord) [last.mayBeObject, last.isCalled] = [true, true];
      outer.push(isInFrom);
    } else if (token === ')') isInFrom = outer.pop() ?? isInFrom;
    else if (token === ';') isInFrom = false;
    [before, isAfterWord] = [capitals, word !== undefined];
  }
  return words;
}
