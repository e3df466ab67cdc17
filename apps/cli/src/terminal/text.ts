const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Text that cannot move the cursor, recolour the terminal or reverse the line. Names and comments are anyone's. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (char) => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The same, but line breaks and tabs stay, so that printed DDL can be run again. */
export function printableBlock(text: string): string {
  return text.replace(/[^\n\t]+/g, printable);
}
