import { Clock } from 'lucide-react';
import type { ReactNode } from 'react';
import { ROUTES } from '#client';
import { abbreviate, describeAuthor } from '#domain';
import { answerOf, useRead } from '../api/reads.js';
import type { Subject } from '../api/subject.js';
import { Link } from '../place/link.js';
import { go, usePlace } from '../place/navigation.js';
import { placeOf } from '../place/place.js';
import { Card, Facts } from '../ui/card.js';
import { SqlBlock } from '../ui/sql-text.js';
import { Empty, Loaded } from '../ui/states.js';
import { Changes, countChanges } from './changes.js';
import { DdlDiff, type Side } from './ddl-diff.js';
import { Statements } from './statements.js';
import { UndoButton } from './undo-button.js';
import type { Version } from './versions.js';
import { When } from './when.js';

interface Props {
  readonly subject: Subject;
  readonly versions: readonly Version[];
  readonly version: Version;
  readonly base?: Version;
}

/** One version against the one before it, or against any other. */
export function Comparison({ subject, versions, version, base }: Props): ReactNode {
  const place = usePlace();
  const from: Side = base
    ? { revision: base.revision, subject: base.after }
    : { revision: version.previous, subject: version.before };
  const to: Side = { revision: version.revision, subject: version.after };
  // A diff follows what holds its name at the later point, and by then another may hold the earlier name.
  const [earlier, later] = from.revision < to.revision ? [from, to] : [to, from];
  const named = later.subject ?? earlier.subject;
  // Nothing came before a catalog's first commit, and time 0 is the way to say so.
  const start = from.revision < 0 ? { from: 0 } : { fromRevision: from.revision };
  const diff = useRead(ROUTES.diff(named ?? subject), { ...start, toRevision: to.revision }, named !== undefined);
  const changes = named && answerOf(diff)?.items;

  const basePicker = (
    <label className="picker">
      <span>Compared with</span>
      <select
        value={base?.revision ?? ''}
        onChange={({ target }) =>
          go({ ...place, to: version.revision, from: target.value ? Number(target.value) : undefined })
        }
      >
        <option value="">the version before</option>
        {versions.map(({ revision, summary }) => (
          <option key={revision} value={revision} disabled={revision === version.revision}>
            r{revision}: {abbreviate(summary, 40)}
          </option>
        ))}
      </select>
    </label>
  );

  return (
    <div className="stack">
      <CommitCard subject={subject} version={version} />
      <Card title="Changes" detail={changes && countChanges(changes)} actions={basePicker}>
        {named ? (
          <Loaded read={diff}>{({ items }) => <Changes items={items} catalog={subject.catalog} />}</Loaded>
        ) : (
          <Empty title="It exists in neither version" />
        )}
      </Card>
      {subject.name !== undefined && named && <DdlDiff from={from} to={to} items={changes ?? []} />}
    </div>
  );
}

function CommitCard({ subject, version }: Pick<Props, 'subject' | 'version'>): ReactNode {
  // The past is for looking. Its one write is the restore at the top of the page.
  const isPresent = usePlace().at === undefined;
  const { revision, timestamp, message, statement, after, within } = version;
  const actions = (
    <>
      {after && (
        <Link className="button" to={{ ...placeOf(after), at: timestamp, revision }}>
          <Clock size={14} />
          View at this time
        </Link>
      )}
      {isPresent && after && (
        <UndoButton undo={{ action: 'restore', subject: after, point: { revision } }}>Restore…</UndoButton>
      )}
      {isPresent && <UndoButton undo={{ action: 'revert', subject, point: { revision }, within }}>Revert…</UndoButton>}
    </>
  );
  return (
    <Card title={`Revision ${revision}`} actions={actions}>
      <Facts
        facts={[
          [
            'By',
            <>
              {describeAuthor(version)}, <When catalog={subject.catalog} time={timestamp} />
            </>,
          ],
          ['Why', message],
        ]}
      />
      {subject.kind === 'catalog' && revision > version.previous + 1 ? (
        <Statements catalog={subject.catalog} version={version} />
      ) : (
        statement !== undefined && <SqlBlock sql={statement} label="Statement" />
      )}
    </Card>
  );
}
