import { type PointerEvent, type ReactNode, useState } from 'react';
import { type CommitSummary, describeAuthor, isDrop } from '#domain';
import { useLifetime } from '../api/lifetime.js';
import { describeCommit } from '../history/describe-commit.js';
import { When } from '../history/when.js';
import { usePlace } from '../place/navigation.js';
import { subjectAt } from '../place/place.js';
import { formatTime } from '../ui/format.js';
import type { Stretch } from './use-commits.js';

interface Props {
  readonly catalog: string;
  readonly stretch: Stretch;
  /** With no commit, to the present. */
  readonly onMove: (commit?: CommitSummary) => void;
}

/** Commits are evenly spaced, since they come in bursts. An unseen range input gives the keys, touch and dragging. */
export function Track({ catalog, stretch, onMove }: Props): ReactNode {
  const [hovered, setHovered] = useState<number>();
  // Far in the past the stretch follows the time shown, which must not move the marks under the pointer.
  const [drag, setDrag] = useState<Stretch>();
  const { commits, index, reachesNow } = drag ?? stretch;
  const position = Math.max(0, index);
  const end = reachesNow ? commits.length : commits.length - 1;
  const share = (at: number): string => `${(100 * at) / Math.max(1, end)}%`;
  const [first, last, current, tip] = [commits[0], commits.at(-1), commits[position], commits[hovered ?? -1]];
  const changes = useChanges(catalog, reachesNow ? undefined : last?.revision);

  function hover({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    setHovered(Math.round(((clientX - left) / width) * end));
  }

  function move(to: number): void {
    if (drag) setDrag({ ...drag, index: to });
    onMove(commits[to]);
  }

  return (
    <div className="track" onPointerMove={hover} onPointerLeave={() => setHovered(undefined)}>
      <input
        type="range"
        aria-label="Time shown"
        aria-valuetext={
          current ? `Revision ${current.revision}, ${formatTime(current.timestamp)}: ${describeCommit(current)}` : 'Now'
        }
        min={0}
        max={end}
        value={position}
        onChange={({ target }) => move(target.valueAsNumber)}
        onPointerDown={() => setDrag(stretch)}
        onPointerUp={() => setDrag(undefined)}
        onPointerCancel={() => setDrag(undefined)}
      />
      <div className="marks" aria-hidden>
        <span className="elapsed" style={{ width: share(position) }} />
        {commits.map(({ firstRevision, revision, events, laterDrops }, at) => (
          <span
            key={revision}
            className="mark"
            data-later={at > position}
            data-drops={events.some(isDrop) || laterDrops !== undefined}
            data-here={changes.some((change) => firstRevision <= change && change <= revision)}
            style={{ left: share(at) }}
          />
        ))}
        <span className="thumb" style={{ left: share(position) }} />
        <span className="end start">{first && formatTime(first.timestamp)}</span>
        <span className="end">{reachesNow ? 'Now' : 'Later commits follow'}</span>
        {tip && (
          <div className="tip" style={{ left: share(hovered ?? 0), translate: `-${share(hovered ?? 0)}` }}>
            <strong>{describeCommit(tip)}</strong>
            <span>
              r{tip.revision} · {describeAuthor(tip)} · <When catalog={catalog} time={tip.timestamp} />
            </span>
          </div>
        )}
      </div>
    </div>
  );
}

/** The revisions of the events that changed the open object, under any of its names. */
function useChanges(catalog: string, upTo: number | undefined): readonly number[] {
  const place = usePlace();
  const subject = place.page || place.id === undefined ? undefined : subjectAt(place);
  const { data } = useLifetime(subject ?? { kind: 'catalog', catalog }, { revision: upTo }, subject !== undefined);
  return subject && data && data.id === subject.id ? data.changes : [];
}
