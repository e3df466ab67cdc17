import type { Address } from '#client';
import { ALL_KINDS, type ObjectKind, type ObjectPath, printPath, type Standing } from '#domain';

/** Anything that has a page. */
export interface Subject extends Address {
  /** Tells apart the databases or objects that have had its name. */
  readonly id?: string;
}

interface Names {
  readonly catalog: string;
  readonly database?: string;
  readonly name?: string;
  readonly kind?: ObjectKind;
}

export function subjectOf({ catalog, database, name, kind }: Names): Subject {
  if (database === undefined) return { kind: 'catalog', catalog };
  if (name === undefined) return { kind: 'database', catalog, database };
  return { kind: ALL_KINDS.find((known) => known === kind) ?? 'table', catalog, database, name };
}

/** An object that has had a subject's name, by its own name. Catalogs of one name share a history, and so a page. */
export function subjectAs(subject: Subject, { id, name }: Standing): Subject {
  if (subject.kind === 'catalog') return subject;
  return subject.kind === 'database' ? { ...subject, id } : { ...subject, id, name };
}

export function parentOf({ catalog, database, name }: Subject): Subject | undefined {
  if (database === undefined) return undefined;
  return subjectOf(name === undefined ? { catalog } : { catalog, database });
}

/** Of a subject that is an object in a database. */
export function objectPathOf({ database = '', name = '' }: Subject): ObjectPath {
  return { database, name };
}

export function nameOf({ catalog, database, name }: Subject): string {
  return name ?? database ?? catalog;
}

export function pathOf({ catalog, database, name }: Partial<Omit<Names, 'kind'>>): string {
  return printPath(catalog, database, name);
}
