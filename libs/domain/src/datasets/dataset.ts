/** One part of a dataset's name. Its text may hold placeholders, or a mask. */
export interface NamePart {
  readonly text: string;
  /** Whether the text is a regular expression, as in `topic-pattern`. */
  readonly isPattern?: boolean;
  readonly ignoresCase?: boolean;
}

export const DATASET_STORES = ['topic', 'table', 'path', 'collection', 'index'] as const;

/** Where a table's rows are. Many definitions, stored or declared by jobs, can stand for one dataset. */
export interface Dataset {
  readonly store: (typeof DATASET_STORES)[number];
  /** OpenLineage's namespace for each server that the definition lists, sorted. There is at least one. */
  readonly namespaces: readonly string[];
  /** What comes before each name, such as a database and a schema. */
  readonly qualifiers: readonly NamePart[];
  /** More than one for a list of topics. */
  readonly names: readonly NamePart[];
}

export interface OpenLineageName {
  readonly namespace: string;
  readonly name: string;
}

/** One for each topic of a list. A pattern is named by its text. */
export function openLineageNames({ namespaces: [namespace = ''], qualifiers, names }: Dataset): OpenLineageName[] {
  return names.map((name) => ({ namespace, name: [...qualifiers, name].flatMap(({ text }) => text || []).join('.') }));
}

/** Such as `kafka://broker:9092/orders`. */
export function printDataset(dataset: Dataset): string {
  return openLineageNames(dataset)
    .map(({ namespace, name }) => `${namespace === 'file' ? 'file:' : `${namespace}/`}${name}`)
    .join(', ');
}
