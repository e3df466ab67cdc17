import type { ReactNode } from 'react';
import { useCatalogNames } from '../api/catalogs.js';
import { go, usePlace } from '../place/navigation.js';
import { Picker } from '../ui/picker.js';

/** Narrows a page about all catalogs to one. */
export function CatalogFilter(): ReactNode {
  const place = usePlace();
  return (
    <Picker
      label="Catalog"
      names={useCatalogNames()}
      none="All"
      value={place.catalog}
      onChange={(catalog) => go({ ...place, catalog, timeline: undefined, revision: undefined })}
    />
  );
}
