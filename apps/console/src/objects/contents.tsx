import type { ReactNode } from 'react';
import type { ObjectKind } from '#domain';
import { usePages } from '../api/reads.js';
import type { Subject } from '../api/subject.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { type Place, placeOf, pointIn } from '../place/place.js';
import { isLacking, kindOfEntry, type List, listsIn } from '../tree/rows.js';
import { Breakable } from '../ui/breakable.js';
import { Card } from '../ui/card.js';
import { capitalise } from '../ui/format.js';
import { More } from '../ui/grid.js';
import { describeKind, KindIcon } from '../ui/kind-icon.js';
import { Empty, Loaded } from '../ui/states.js';

function titleOf({ kind }: List): string {
  return kind === 'table' ? 'Tables and views' : `${capitalise(kind)}s`;
}

/** What a catalog or a database holds. */
export function Contents({ subject }: { readonly subject: Subject }): ReactNode {
  return listsIn(subject).map((list) => <ListCard key={list.path} list={list} catalog={subject.catalog} />);
}

function ListCard({ list, catalog }: { readonly list: List; readonly catalog: string }): ReactNode {
  const place = usePlace();
  const entries = usePages(list, { ...pointIn(place, catalog), pageSize: 120 });
  const title = titleOf(list);
  if (list.isOptional && (entries.error ? isLacking(entries.error) : !entries.data?.length)) return null;
  return (
    <Card title={title}>
      <Loaded read={entries}>
        {(items) =>
          items.length === 0 ? (
            <Empty title={`No ${title.toLowerCase()} here`} />
          ) : (
            <NameList
              items={items.map((entry) => ({
                name: entry.name,
                kind: kindOfEntry(entry, list),
                to: placeOf(list.subject(entry.name), place),
              }))}
              loadMore={entries.loadMore}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

interface NameListProps {
  readonly items: readonly { readonly name: string; readonly kind: ObjectKind; readonly to: Place }[];
  readonly loadMore?: () => unknown;
}

export function NameList({ items, loadMore }: NameListProps): ReactNode {
  return (
    <div>
      <ul className="names">
        {items.map(({ name, kind, to }) => (
          <li key={name}>
            <Link to={to} title={`${name} (${describeKind(kind)})`}>
              <KindIcon kind={kind} />
              <span>
                <Breakable text={name} />
              </span>
            </Link>
          </li>
        ))}
      </ul>
      <More onClick={loadMore} />
    </div>
  );
}
