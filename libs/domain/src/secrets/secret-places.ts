import type { FunctionResource } from '../model/function.js';
import type { Options } from '../model/options.js';
import { referencesIn, replaceReferences } from './references.js';
import { Secret, type StoredText, visibleText } from './secret.js';

const QUERIES = ['originalQuery', 'expandedQuery', 'definitionQuery'] as const;

/** The parts of any definition that can hold a secret or refer to one. Elsewhere a reference is only text. */
export interface SecretPlaces<V = StoredText> extends Partial<Readonly<Record<(typeof QUERIES)[number], V>>> {
  readonly options?: Options<V>;
  readonly resources?: readonly FunctionResource<V>[];
}

/** Each text with the name of its place. */
export function textsOf(definition: SecretPlaces): (readonly [place: string, text: StoredText])[] {
  const { options = {}, resources = [] } = definition;
  const queries = QUERIES.flatMap((part) =>
    definition[part] === undefined ? [] : [[part, definition[part]] as const],
  );
  return [...Object.entries(options), ...resources.map(({ uri }) => ['resources', uri] as const), ...queries];
}

export function holdsSecret(definition: SecretPlaces): boolean {
  return textsOf(definition).some(([, text]) => text instanceof Secret);
}

/** The names of the secrets that a definition refers to. Masked text shows them all. */
export function secretsNamedIn(definition: SecretPlaces): Set<string> {
  return new Set(textsOf(definition).flatMap(([, text]) => referencesIn(visibleText(text))));
}

/** A revealed definition, with each reference replaced. A value goes in as it is, but for the quoting that SQL needs. */
export function resolveReferences<T extends SecretPlaces<string>>(definition: T, valueOf: (name: string) => string): T {
  const { options, resources } = definition;
  const resolve = (text: string): string => replaceReferences(text, valueOf);
  const queries = QUERIES.map((part) => [
    part,
    definition[part] && replaceReferences(definition[part], (name) => valueOf(name).replaceAll("'", "''")),
  ]);
  return {
    ...definition,
    ...(Object.fromEntries(queries) as SecretPlaces<string>),
    options: options && Object.fromEntries(Object.entries(options).map(([key, value]) => [key, resolve(value)])),
    resources: resources?.map(({ type, uri }) => ({ type, uri: resolve(uri) })),
  };
}

export interface PlacedText {
  readonly text: StoredText;
  /** Unique within its definition, and fit for a sentence. */
  readonly place: string;
  /** The key, if it is an option's value. */
  readonly option?: string;
}

/** The definition with other values in the places where a secret can be. */
export function mapStoredTexts<D extends SecretPlaces>(definition: D, map: (found: PlacedText) => StoredText): D {
  const options = Object.entries(definition.options ?? {}).map(
    ([option, text]) => [option, map({ text, place: `the option '${option}'`, option })] as const,
  );
  const resources = definition.resources?.map(({ type, uri }, index) => ({
    type,
    uri: map({ text: uri, place: `resource ${index + 1}` }),
  }));
  const queries = QUERIES.flatMap((part) => {
    const text = definition[part];
    return text === undefined ? [] : [[part, map({ text, place: `the ${part}` })] as const];
  });
  return { ...definition, ...Object.fromEntries(queries), resources, options: Object.fromEntries(options) };
}

/** By place. */
export function storedTextsOf(definition: SecretPlaces | undefined): Map<string, PlacedText> {
  const texts = new Map<string, PlacedText>();
  if (!definition) return texts;
  mapStoredTexts(definition, (found) => {
    texts.set(found.place, found);
    return found.text;
  });
  return texts;
}
