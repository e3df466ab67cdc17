import { type ReactNode, useState } from 'react';
import { type CatalogCommit, describeAuthor } from '#domain';
import { describeCommit } from '../history/describe-commit.js';
import { When } from '../history/when.js';
import { Link } from '../place/link.js';
import { Breakable } from '../ui/breakable.js';
import { Empty } from '../ui/states.js';

const keyOf = ({ catalog, revision }: CatalogCommit): string => `${revision} ${catalog}`;

/** `commits` are newest first. Those that come while the pointer is on the list wait, so that no link moves under it. */
export function CommitList({ commits }: { readonly commits: readonly CatalogCommit[] }): ReactNode {
  const [newestAtFirst] = useState(commits[0]?.timestamp ?? '');
  const [held, setHeld] = useState<readonly CatalogCommit[]>();
  if (commits.length === 0) return <Empty title="No commits to show" />;
  return (
    <ol
      className="commits"
      aria-label="Commits"
      onPointerMove={({ pointerType }) => pointerType === 'mouse' && setHeld(held ?? commits)}
      onPointerLeave={() => setHeld(undefined)}
    >
      {(held ?? commits).map((commit) => {
        const { catalog, revision, timestamp, message } = commit;
        const isNew = timestamp > newestAtFirst;
        return (
          <li key={keyOf(commit)} data-new={isNew}>
            <div>
              <Link to={{ catalog, tab: 'history', to: revision }}>
                <Breakable text={describeCommit(commit)} />
              </Link>{' '}
              {isNew && <span className="badge accent">new</span>}
              {message && <p className="message">{message}</p>}
            </div>
            <p className="origin muted">
              <span>
                {catalog} <span className="revision">r{revision}</span>
              </span>
              <span>
                {describeAuthor(commit)} · <When catalog={catalog} time={timestamp} />
              </span>
            </p>
          </li>
        );
      })}
    </ol>
  );
}
