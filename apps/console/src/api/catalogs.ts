import { useQuery } from '@tanstack/react-query';
import { ROUTES } from '#client';
import { catalogTypeOf, DEFAULT_CATALOG, describesContents, ifFound, isRecorded } from '#domain';
import { usePlace } from '../place/navigation.js';
import { server } from './http.js';
import { useRead } from './reads.js';
import { subjectOf } from './subject.js';

export function useCatalogNames(): string[] {
  return useRead(ROUTES.catalogs).data?.items.map(({ name }) => name) ?? [];
}

/** The one that the timeline and the live feed follow: that of the address, or else the first of the users' own. */
export function useFocusedCatalog(): string | undefined {
  const { catalog, timeline } = usePlace();
  const names = useCatalogNames();
  return catalog ?? timeline ?? names.find((name) => name !== DEFAULT_CATALOG) ?? names[0];
}

export interface CatalogNature {
  readonly type?: string;
  /** Unknown while it loads. A catalog that has been dropped may still have one. */
  readonly hasHistory?: boolean;
  /** Whether its history is only a record of what happens elsewhere. Unknown while it loads. */
  readonly isRecorded?: boolean;
}

export function useCatalogNature(catalog: string | undefined): CatalogNature {
  const route = ROUTES.ask(catalog ?? '', { type: 'GetCatalog' });
  const { data, isFetched } = useQuery({
    queryKey: [`${route.path}#nature`, {}],
    enabled: catalog !== undefined,
    async queryFn({ signal }): Promise<CatalogNature> {
      const found = await ifFound(server.call({ ...route, signal }));
      if (found)
        return { type: catalogTypeOf(found), hasHistory: describesContents(found), isRecorded: isRecorded(found) };
      // A dropped catalog is what it was last.
      const lifetime = await ifFound(
        server.call({ ...ROUTES.lifetime(subjectOf({ catalog: catalog ?? '' })), signal }),
      );
      const query = { revision: lifetime?.drop?.previousRevision };
      const last = lifetime && (await ifFound(server.call({ ...route, query, signal })));
      return { hasHistory: true, isRecorded: last && isRecorded(last) };
    },
  });
  return data ?? (isFetched ? { hasHistory: true } : {});
}
