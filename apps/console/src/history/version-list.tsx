import { type ReactNode, useEffect, useRef } from 'react';
import { describeAuthor } from '#domain';
import type { PagedList } from '../api/reads.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { Breakable } from '../ui/breakable.js';
import { More } from '../ui/grid.js';
import type { Version } from './versions.js';
import { When } from './when.js';

interface Props {
  readonly catalog: string;
  readonly newest: PagedList<Version>;
  /** Those around a version that lies far back. */
  readonly older: PagedList<Version>;
  readonly shown?: number;
}

export function VersionList({ catalog, newest, older, shown }: Props): ReactNode {
  const place = usePlace();
  const list = useRef<HTMLOListElement>(null);
  useEffect(() => {
    const [box, item] = [list.current, list.current?.querySelector<HTMLElement>('[aria-current=true]')];
    if (!box || !item) return;
    const offset = item.offsetTop - box.scrollTop;
    if (offset < 0 || offset > box.clientHeight) box.scrollTop = item.offsetTop - box.clientHeight / 3;
  }, [shown]);

  const itemOf = (version: Version): ReactNode => (
    <li key={version.revision}>
      <Link to={{ ...place, from: undefined, to: version.revision }} aria-current={version.revision === shown}>
        <span className="revision">r{version.revision}</span>
        <strong>
          <Breakable text={version.summary} />
        </strong>
        {version.message && <span className="message">{version.message}</span>}
        <span className="muted">
          {describeAuthor(version)} · <When catalog={catalog} time={version.timestamp} />
        </span>
      </Link>
    </li>
  );
  const hasGap = Boolean(older.data?.length);
  return (
    <div className="card">
      <ol ref={list} className="versions" aria-label="Versions">
        {newest.data?.map(itemOf)}
        {hasGap && (
          <li>
            <More label="Show those in between" onClick={newest.loadMore} />
          </li>
        )}
        {older.data?.map(itemOf)}
      </ol>
      <More label="Show older" onClick={hasGap ? older.loadMore : newest.loadMore} />
    </div>
  );
}
