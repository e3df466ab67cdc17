import { type ReactNode, useEffect, useState } from 'react';
import { pathTo } from '#client';
import { useFocusedCatalog } from '../api/catalogs.js';
import { refreshPresent } from '../api/reads.js';
import { type Subject, subjectOf } from '../api/subject.js';
import { Link } from '../place/link.js';
import { go, usePlace } from '../place/navigation.js';
import { placeOf, placeOfPage, subjectAt } from '../place/place.js';
import { FilterBox } from '../ui/filter-box.js';
import type { Row } from './rows.js';
import { TreeView } from './tree-view.js';
import { TreeWidth } from './tree-width.js';
import { useRows } from './use-rows.js';

/** `onChoose` is told whether the choice has also opened a branch, in which the user may want to go on. */
export function Tree({ onChoose }: { readonly onChoose: (subject: Subject, hasOpened: boolean) => void }): ReactNode {
  const place = usePlace();
  const catalog = useFocusedCatalog();
  const { database } = place;
  const [open, setOpen] = useState<ReadonlySet<string>>(new Set());
  const [filter, setFilter] = useState('');
  const subject = place.page ? undefined : subjectAt(place);
  const { rows, isBusy, loadMore } = useRows({ open, filter: filter.trim() }, place, subject);

  useEffect(() => {
    if (catalog === undefined) return;
    setOpen((keys) => new Set([...keys, pathTo(subjectOf({ catalog })), pathTo(subjectOf({ catalog, database }))]));
  }, [catalog, database]);

  function setOpenness({ key }: Row, isOpen: boolean): void {
    setOpen((keys) => new Set(isOpen ? [...keys, key] : [...keys].filter((other) => other !== key)));
  }

  function choose(row: Row): void {
    if (row.hasFailed) void refreshPresent();
    if (!row.subject || row.isPending) return;
    if (row.isOpen === false) setOpenness(row, true);
    onChoose(row.subject, row.isOpen === false);
    go(placeOf(row.subject, place));
  }

  return (
    <>
      <div className="tree-filter">
        <FilterBox label="Filter the tree" placeholder="Filter the open branches" value={filter} onChange={setFilter} />
        {filter.trim() && <Link to={{ ...placeOfPage('search', place), q: filter }}>Look in every catalog</Link>}
      </div>
      <TreeView
        rows={rows}
        isBusy={isBusy}
        selected={subject && pathTo(subject)}
        onChoose={choose}
        onOpen={setOpenness}
        onMore={loadMore}
      />
      <TreeWidth />
    </>
  );
}
