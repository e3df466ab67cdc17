import {
  ALL_KINDS,
  type CatalogQuery,
  type CatalogState,
  findObject,
  kindOfQuery,
  type NetEffect,
  pairsOf,
  same,
} from '#domain';
import type { Catalogs } from '#lineage';

type Open = (catalog: string) => Promise<CatalogState>;

/** What a judgement of jobs rests on: the change itself, and each definition that their scripts looked up. */
export class Grounds {
  private readonly lookups = new Map<string, { catalog: string; query: CatalogQuery; found: unknown }>();

  constructor(private readonly effect: NetEffect) {}

  /** `open` gives the catalogs as they are before the change. */
  watch(catalogs: Catalogs, open: Open): Catalogs {
    return {
      ask: async (catalog, query) => {
        const found = definitionSought(await open(catalog), query);
        this.lookups.set(JSON.stringify([catalog, query]), { catalog, query, found });
        return catalogs.ask(catalog, query);
      },
    };
  }

  async holdFor(effect: NetEffect, open: Open): Promise<boolean> {
    const [ours, theirs] = [partsOf(this.effect), partsOf(effect)];
    if (ours.length !== theirs.length || !ours.every((part, index) => isSame(part, theirs[index]))) return false;
    for (const { catalog, query, found } of this.lookups.values()) {
      if (!isSame(found, definitionSought(await open(catalog), query))) return false;
    }
    return true;
  }
}

/** Without the ids, since what a commit creates gets another each time that it is decided. */
function partsOf({ pairs, renames }: NetEffect): unknown[] {
  const changed = [
    ...pairs.catalogs,
    ...pairs.databases.flatMap((database) => [database, ...ALL_KINDS.flatMap((kind) => pairsOf(database, kind))]),
  ];
  const sides = changed.flatMap(({ before, after }) => [
    before?.name,
    before?.definition,
    after?.name,
    after?.definition,
  ]);
  return [...sides, ...Array.from(renames.values(), (columns) => [...columns])];
}

function definitionSought(state: CatalogState, query: CatalogQuery): unknown {
  if (query.type === 'GetDatabase') return state.databases.get(query.name)?.definition;
  const kind = kindOfQuery(query);
  return (kind && 'path' in query ? findObject(state, kind, query.path) : state.catalog)?.definition;
}

function isSame(a: unknown, b: unknown): boolean {
  return a === b || same(a, b);
}
