import { History } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { hasCode } from '#domain';
import { useCatalogNature } from '../api/catalogs.js';
import { both } from '../api/reads.js';
import type { Subject } from '../api/subject.js';
import { Link } from '../place/link.js';
import { amend, usePlace } from '../place/navigation.js';
import { pointIn } from '../place/place.js';
import { Empty, Loaded, Loading, Note } from '../ui/states.js';
import { Comparison } from './comparison.js';
import { useVersions, useVersionsFrom } from './use-versions.js';
import { VersionList } from './version-list.js';
import type { Version } from './versions.js';

export function HistoryTab({ subject }: { readonly subject: Subject }): ReactNode {
  const place = usePlace();
  const { catalog } = subject;
  const { isRecorded } = useCatalogNature(catalog);
  const newest = useVersions(subject, pointIn(place, catalog));
  const older = useVersionsFrom(subject, newest, place.to);
  const aroundBase = useVersionsFrom(subject, newest, place.from);
  const loaded = [newest, older, aroundBase].flatMap(({ data }) => data ?? []);
  const versions = new Map(loaded.map((version) => [version.revision, version]));

  // The address names the version that is shown, so that a commit that arrives cannot take its place under Revert.
  const unnamed = place.to === undefined && !newest.isFetching ? newest.data?.[0]?.revision : undefined;
  useEffect(() => {
    if (unnamed !== undefined) amend({ to: unnamed });
  }, [unnamed]);

  if (hasCode(newest.error, 'not_found') || (newest.data?.length === 0 && !newest.loadMore)) {
    const title = place.at === undefined ? 'Nothing has ever had this name' : 'It had no history by then';
    return <Empty title={title} icon={History} />;
  }

  function comparison(): ReactNode {
    const versionAt = (revision?: number): Version | undefined => versions.get(revision ?? -1);
    const [shown, base] = [versionAt(place.to), versionAt(place.from)];
    const missing = [place.to, place.from].find((wanted) => wanted !== undefined && !versions.has(wanted));
    if (shown && missing === undefined) {
      const choices = [...versions.values()].sort((a, b) => b.revision - a.revision);
      return <Comparison subject={subject} versions={choices} version={shown} base={base} />;
    }
    if (missing === undefined || newest.isFetching) return <Loading />;
    return (
      <Note>
        Revision {missing} is not in this list.{' '}
        {subject.kind !== 'catalog' && (
          <>
            It may be of another object that had this name.{' '}
            <Link to={{ catalog, tab: 'history', to: missing }}>Look in the catalog's history.</Link>
          </>
        )}
      </Note>
    );
  }

  return (
    <Loaded read={newest}>
      {() => (
        <>
          {isRecorded && (
            <Note>
              This catalog lives elsewhere. Each time is when Annalog saw the change, and a change is undone in the
              catalog itself.
            </Note>
          )}
          <div className="history">
            <VersionList
              catalog={catalog}
              newest={newest}
              older={older}
              shown={versions.get(place.to ?? -1)?.revision}
            />
            <Loaded read={both(older, aroundBase)}>{comparison}</Loaded>
          </div>
        </>
      )}
    </Loaded>
  );
}
