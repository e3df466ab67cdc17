import {
  type CatalogModificationEvent,
  changeOf,
  isOfObject,
  type ObjectKind,
  objectKindOf,
  type SearchField,
} from '#domain';
import type { Sql, Value } from '../read-model/database.js';
import { indexTextOf, labelsOf } from './labels.js';
import { fold, foldAll, type Searched, textsOf } from './texts.js';

// `search_texts` has one row for each object of the present, with the folded texts of each field joined.

export const SEARCH_TEXTS =
  '{search_texts} (object_id, catalog, database_name, name, kind, name_text, column_text, comment_text, option_text, masking)';

export const REPLACING_SEARCH_TEXTS = `ON CONFLICT (object_id) DO UPDATE SET kind = excluded.kind,
  column_text = excluded.column_text, comment_text = excluded.comment_text, option_text = excluded.option_text,
  masking = excluded.masking`;

/** A catalog has an empty `database` and `name`, and a database an empty `name`. */
export interface Placed {
  readonly id: string;
  readonly catalog: string;
  readonly database: string;
  readonly name: string;
  readonly kind: ObjectKind;
}

export interface Searchable extends Placed {
  readonly definition: Searched;
}

/** The object that an event defines, unless that is a partition. */
export function searchableIn(catalog: string, event: CatalogModificationEvent): Searchable | undefined {
  const change = changeOf(event);
  if (!change?.definition || change.kind === 'partition') return undefined;
  const { id, database = '', definition } = change;
  const kind = change.kind === 'table' ? objectKindOf(change.definition.kind) : change.kind;
  return { id, catalog, database, name: isOfObject(change) ? change.path.name : '', kind, definition };
}

export function searchRowOf(object: Searchable, masking: string): Value[] {
  const { id, catalog, database, name, kind } = object;
  return [id, catalog, database, name, kind, fold(name || database || catalog), ...foldedTextsOf(object), masking];
}

/** It leaves the name, which may have changed since the definition's event. */
export async function replaceSearchTexts(sql: Sql, object: Searchable, masking: string): Promise<void> {
  await sql(
    'UPDATE {search_texts} SET column_text = ?, comment_text = ?, option_text = ?, masking = ? WHERE object_id = ?',
    [...foldedTextsOf(object), masking, object.id],
  );
}

function foldedTextsOf({ definition }: Searchable): string[] {
  const texts: Record<SearchField, string[]> = { name: [], column: [], comment: [], option: [] };
  for (const { field, text } of textsOf(definition)) texts[field].push(text);
  const labels = labelsOf(definition.options).map(indexTextOf);
  return [texts.column, texts.comment, [...texts.option, ...labels]].map(foldAll);
}
