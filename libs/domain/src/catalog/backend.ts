import type { JsonStream } from '../json-pieces.js';
import type { DiffRequest } from '../reading/comparing.js';
import type { Queries } from '../reading/ports.js';
import type { CatalogQuery, Listed, Page, PageRequest, ReadOptions } from '../reading/queries.js';
import type { Commands } from '../writing/commits.js';
import type { CatalogEntry } from '../writing/state.js';

/** What a query returns. It is already serialised, so no sealed value can get past it unmasked by accident. */
export interface Answer<Json = string> {
  readonly json: Json;
  /** Of the object, for its ETag. */
  readonly revision?: number;
}

export function toAnswer(value: object, json = JSON.stringify(value)): Answer {
  return { json, revision: 'revision' in value ? Number(value.revision) : undefined };
}

/** What the REST routes read catalogs through. */
export interface ApiQueries extends Queries {
  /** The same as `ask`, as the text to send. A cached answer is then never parsed. */
  answer(catalog: string, query: CatalogQuery, options: ReadOptions): Promise<Answer>;
  /** The same as `diff`, as the text to send. */
  streamDiff(catalog: string, request: DiffRequest): Promise<JsonStream>;
  /** Lists only the catalogs in Flink's catalog store. */
  listDescriptors(page: PageRequest, options: ReadOptions): Promise<Page<Listed>>;
}

/** What the log knows of a catalog's name. */
export interface NameInLog {
  /** The descriptor that holds the name, with its secrets masked. */
  readonly entry?: CatalogEntry;
  /** Whether the log has any event under the name, as it does of a dropped catalog. */
  readonly hasPast: boolean;
}

export function nameInLog(found: CatalogEntry | undefined, hasPast: boolean): NameInLog {
  if (!found) return { hasPast };
  const { id, revision, definition } = found;
  // A secret's JSON form is its mask.
  const { comment, options } = JSON.parse(JSON.stringify(definition)) as CatalogEntry['definition'];
  return { entry: { id, revision, definition: { comment, options } }, hasPast };
}

/** The command role. It finds a name in the log itself, so a write never waits for the read model. */
export interface LogCommands extends Commands {
  find(catalog: string): Promise<NameInLog>;
}

/** The query role. */
export interface LogQueries extends ApiQueries {
  find(catalog: string, options: ReadOptions): Promise<NameInLog>;
}
