import { printPath, SEARCH_LIMITS, type SearchHit, type SearchMatch } from '#domain';
import { indexTextOf, labelsOf } from './labels.js';
import type { Sought, SoughtPath } from './sought.js';
import { fold, type Searched, textsOf } from './texts.js';

/** How much of a long text is kept on each side of the match. */
const CONTEXT = 120;

/** Where the text is in an object, whose own name is the last of `names`. */
export function matchesIn(names: readonly string[], definition: Searched, sought: Sought): SearchMatch[] {
  const { folded, fields, isLabel, path } = sought;
  if (isLabel) {
    return labelsOf(definition.options)
      .filter((label) => fold(indexTextOf(label)) === folded)
      .map(({ part, text }) => ({ field: 'option', part, text }));
  }
  const matches = [{ field: 'name', text: names.at(-1) ?? '' } as const, ...textsOf(definition)].filter(
    ({ field, text }) => fields.includes(field) && fold(text).includes(folded),
  );
  return path && endsIn(names, path) ? [{ field: 'name', text: printPath(...names) }, ...matches] : matches;
}

/** The hit with its long texts cut, and unless it is wanted whole, with its first few matches. */
export function abridged(hit: SearchHit, { folded, topic = '' }: Sought, isWhole: boolean): SearchHit {
  const listed = isWhole ? hit.matches : hit.matches.slice(0, SEARCH_LIMITS.matches);
  const matches = listed.map((match) => ({ ...match, text: excerpt(match.text, match.topic ? fold(topic) : folded) }));
  return { ...hit, matches, moreMatches: hit.matches.length - listed.length || undefined };
}

function endsIn(names: readonly string[], { qualifiers, name }: SoughtPath): boolean {
  const [last = '', ...outer] = names.map(fold).toReversed();
  return last.includes(name) && qualifiers.toReversed().every((qualifier, index) => qualifier === outer[index]);
}

function excerpt(text: string, folded: string): string {
  if (text.length <= folded.length + 3 * CONTEXT) return text;
  const at = placeIn(text, fold(text).indexOf(folded));
  const [start, end] = [Math.max(0, at - CONTEXT), at + folded.length + CONTEXT];
  return `${start > 0 ? '…' : ''}${text.slice(start, end).toWellFormed()}${end < text.length ? '…' : ''}`;
}

/** Folding can lengthen a text, as from ß to SS, so a place in the folded one is not the same in the original. */
function placeIn(text: string, foldedPlace: number): number {
  const step = CONTEXT / 3;
  let [place, left] = [0, foldedPlace];
  for (; left > CONTEXT; place += step) left -= fold(text.slice(place, place + step)).length;
  return place + left;
}
