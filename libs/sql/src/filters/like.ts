const ANY_TEXT = Symbol('%');
const ANY_CHARACTER = Symbol('_');

type PatternPart = string | typeof ANY_TEXT | typeof ANY_CHARACTER;

/** A test for a LIKE pattern, or `undefined` if the pattern escapes something that needs no escape. */
export function likeMatcher(pattern: string, escape?: string): ((text: string) => boolean) | undefined {
  const parts: PatternPart[] = [];
  let isEscaped = false;
  for (const character of pattern) {
    if (isEscaped) {
      if (character !== '%' && character !== '_' && character !== escape) return undefined;
      parts.push(character);
    } else if (character === '%' && character !== escape) {
      if (parts.at(-1) !== ANY_TEXT) parts.push(ANY_TEXT);
    } else if (character !== escape) {
      parts.push(character === '_' ? ANY_CHARACTER : character);
    }
    isEscaped = !isEscaped && character === escape;
  }
  return isEscaped ? undefined : (text) => matches(Array.from(text), parts);
}

/** On a mismatch it returns to the last `%` only, so unlike a regular expression it cannot take exponential time. */
function matches(characters: readonly string[], parts: readonly PatternPart[]): boolean {
  let [character, part] = [0, 0];
  let retry: { character: number; part: number } | undefined;
  while (character < characters.length) {
    if (parts[part] === ANY_TEXT) {
      retry = { character, part: ++part };
    } else if (parts[part] === ANY_CHARACTER || parts[part] === characters[character]) {
      character++;
      part++;
    } else if (retry) {
      [character, part] = [++retry.character, retry.part];
    } else {
      return false;
    }
  }
  return part + (parts[part] === ANY_TEXT ? 1 : 0) === parts.length;
}
