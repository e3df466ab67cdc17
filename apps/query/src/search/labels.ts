import {
  columnTaggedBy,
  type Options,
  OWNER_OPTION,
  ownerOf,
  type SearchMatch,
  type StoredText,
  TAGS_OPTION,
  tagsOf,
} from '#domain';

/** An owner or one tag, or what a search such as `tag:pii` asks for. */
export interface Label {
  readonly kind: 'owner' | 'tag';
  readonly text: string;
}

/** They enclose a label in the index, so that only the whole of it matches, and no option's value does. */
const MARKS = { owner: '\x01', tag: '\x02' };

export function indexTextOf({ kind, text }: Label): string {
  return MARKS[kind] + text + MARKS[kind];
}

/** Each with the key of the option that holds it. */
export function labelsOf(options: Options<StoredText>): (Label & Pick<SearchMatch, 'part'>)[] {
  const owner = ownerOf(options);
  const tags = Object.keys(options).flatMap((part) => {
    const column = columnTaggedBy(part);
    const texts = part === TAGS_OPTION || column !== undefined ? tagsOf(options, column) : [];
    return texts.map((text) => ({ kind: 'tag', part, text }) as const);
  });
  return owner === undefined ? tags : [{ kind: 'owner', part: OWNER_OPTION, text: owner }, ...tags];
}
