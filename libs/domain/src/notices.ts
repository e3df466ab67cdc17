import { AnnalogError, hasCode } from './errors.js';
import type { StoredBreaks } from './impact/verdict.js';
import type { PlainKind, RenamableKind } from './kinds.js';
import type { ChangeOf, InputOf } from './model/definitions.js';
import type { ObjectPath } from './model/object-path.js';
import type { CatalogDatabase, DescribedChange } from './model/options.js';
import type { TableChange } from './model/table-change.js';
import type { TableInput, TableKind } from './model/table.js';
import type { CatalogModificationEvent } from './writing/events.js';
import { changeOf, isOfObject } from './writing/object-change.js';

type PlainNotices = { [K in PlainKind as `${Capitalize<K>}Created`]: { path: ObjectPath } & Record<K, InputOf<K>> } & {
  [K in PlainKind as `${Capitalize<K>}Altered`]: { path: ObjectPath; changes?: readonly ChangeOf<K>[] } & Partial<
    Record<K, InputOf<K>>
  >;
} & { [K in PlainKind & RenamableKind as `${Capitalize<K>}Renamed`]: Record<'from' | 'to', ObjectPath> } & {
  [K in PlainKind as `${Capitalize<K>}Dropped`]: { path: ObjectPath };
};

/** The fields of the events of the same names, less the ids, which only objects in the log have. */
interface NoticeFields extends PlainNotices {
  DatabaseCreated: { name: string; database: Partial<CatalogDatabase> };
  DatabaseAltered: { name: string; database?: Partial<CatalogDatabase>; changes?: readonly DescribedChange[] };
  DatabaseDropped: { name: string; cascade?: boolean };
  TableCreated: { path: ObjectPath; table: TableInput };
  TableAltered: { path: ObjectPath; table?: TableInput; changes?: readonly TableChange[] };
  TableRenamed: { kind?: TableKind; from: ObjectPath; to: ObjectPath };
  TableDropped: { path: ObjectPath; kind?: TableKind };
}

export type NoticeType = keyof NoticeFields;

export type NoticeEvent<T extends NoticeType = NoticeType> = { [K in T]: Readonly<{ type: K } & NoticeFields[K]> }[T];

/** Where a notice's DDL took effect. The stored notice has this in its metadata, as `notice`. */
export interface NoticeScope {
  readonly catalog: string;
  readonly temporary: boolean;
}

/** DDL that the log does not hold: on a temporary object, or in a catalog of another type. It changes no state. */
export interface Notice extends NoticeScope {
  readonly event: NoticeEvent;
  /** If its sender can tell. */
  readonly breaking?: boolean;
  readonly breaks?: StoredBreaks;
  readonly statement?: string;
  readonly message?: string;
}

/** The way to tell listeners of such DDL, on behalf of one caller. Secrets are masked before anything is stored. */
export interface Notices {
  send(notice: Notice): Promise<void>;
}

/** What listeners are told of an event outside the log, if anything: it is masked, and without the ids. */
export function noticeOf(
  event: CatalogModificationEvent,
  scope: NoticeScope,
  breaking?: boolean,
  breaks?: StoredBreaks,
): Notice[] {
  const change = changeOf(event);
  // The databases of temporary objects are only a means of holding them.
  const isOfDatabase = change?.kind === 'database' && !scope.temporary;
  if (!isOfObject(change) && !isOfDatabase) return [];
  const fields = Object.entries(event).filter(([name]) => !name.endsWith('Id'));
  return [{ ...scope, breaking, breaks, event: JSON.parse(JSON.stringify(Object.fromEntries(fields))) as NoticeEvent }];
}

/** The statement has happened either way, so a failure only comes back as a remark for its result. */
export async function tellListeners(
  listeners: Notices | undefined,
  notices: readonly Notice[],
  statement?: string,
): Promise<string[]> {
  try {
    for (const notice of notices) {
      await listeners?.send({ ...notice, statement }).catch((error: unknown) => {
        // Anyone may have temporary objects. Listeners hear only of those whose owner may write where they are.
        if (!notice.temporary || !hasCode(error, 'forbidden')) throw error;
      });
    }
    return [];
  } catch (error) {
    if (!(error instanceof AnnalogError)) throw error;
    return [`Listeners were not told of this. ${error.message}`];
  }
}
