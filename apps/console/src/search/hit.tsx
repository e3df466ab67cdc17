import { type ReactNode, useState } from 'react';
import { type QueryParameters, ROUTES } from '#client';
import { describeTopicUse, type SearchHit, type SearchMatch } from '#domain';
import { answerOf, useRead } from '../api/reads.js';
import { pathOf, subjectOf } from '../api/subject.js';
import { JobLink, StateOfJob } from '../jobs/job-link.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeOf } from '../place/place.js';
import { Breakable } from '../ui/breakable.js';
import { formatCount } from '../ui/format.js';
import { usePortion } from '../ui/grid.js';
import { describeKind, KindIcon } from '../ui/kind-icon.js';
import { Loaded } from '../ui/states.js';

const MATCHES_SHOWN = 4;
const CONTEXT_LENGTH = 60;

interface Props {
  readonly hit: SearchHit;
  /** The search that found it. */
  readonly search: QueryParameters;
  /** What to mark. */
  readonly text: string;
}

export function Hit({ hit, search, text }: Props): ReactNode {
  const place = usePlace();
  const { catalog, kind, name = '', state, owner, moreMatches = 0 } = hit;
  const [isOpen, setOpen] = useState(false);
  const whole = useRead(ROUTES.search, { ...search, object: pathOf(hit) }, isOpen && moreMatches > 0);
  const fetched = answerOf(whole)?.items.find((other) => other.kind === kind);
  const matches = (fetched ?? hit).matches.filter(({ field }) => field !== 'name');
  const [shown, more] = usePortion(isOpen ? matches : matches.slice(0, MATCHES_SHOWN));
  const left = matches.length + moreMatches - MATCHES_SHOWN;
  return (
    <li>
      <KindIcon kind={kind} size={16} />
      <div>
        {catalog === undefined || kind === 'job' ? (
          <JobLink name={name} />
        ) : (
          <Link to={placeOf(subjectOf({ ...hit, catalog, kind }), place)}>
            <Marked text={pathOf(hit)} q={text} />
          </Link>
        )}
        {state && (
          <span className="job-facts muted">
            <StateOfJob state={state} />
            {owner !== undefined && `owned by ${owner}`}
          </span>
        )}
        {shown.map((match, index) => (
          <Match key={index} match={match} q={text} />
        ))}
        {more}
        {isOpen && moreMatches > 0 && !fetched && <Loaded read={whole}>{() => null}</Loaded>}
        {!isOpen && left > 0 && (
          <button type="button" className="link more-matches" onClick={() => setOpen(true)}>
            Show {formatCount(left)} more
          </button>
        )}
      </div>
      <span className="badge">{describeKind(kind)}</span>
    </li>
  );
}

function Match({
  match: { field, part, text, topic },
  q,
}: {
  readonly match: SearchMatch;
  readonly q: string;
}): ReactNode {
  const value = (
    <code>
      {part !== undefined && part !== text && `${part}: `}
      <Marked text={excerpt(text, q)} q={q} />
    </code>
  );
  if (!topic) {
    return (
      <p>
        <span className="muted">{field}</span>
        {value}
      </p>
    );
  }
  return (
    <p>
      <span className="muted">topic</span>
      <span>
        {describeTopicUse(topic)} · {value} <span className="muted">on {topic.cluster}</span>
      </span>
    </p>
  );
}

function excerpt(text: string, q: string): string {
  const start = Math.max(0, text.toLowerCase().indexOf(q.toLowerCase()) - CONTEXT_LENGTH);
  const end = start + q.length + 2 * CONTEXT_LENGTH;
  return `${start > 0 ? '…' : ''}${text.slice(start, end)}${end < text.length ? '…' : ''}`;
}

function Marked({ text, q }: { readonly text: string; readonly q: string }): ReactNode {
  const literal = q.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const parts = text.split(new RegExp(`(${literal})`, 'i'));
  return parts.map((part, index) =>
    index % 2 === 1 ? <mark key={index}>{part}</mark> : <Breakable key={index} text={part} />,
  );
}
