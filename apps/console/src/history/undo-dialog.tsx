import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { ifFound, type ObjectKind, type UndoResult } from '#domain';
import { useRights } from '../api/caller.js';
import { call } from '../api/http.js';
import { refreshPresent } from '../api/reads.js';
import { catalogRoute, pathOf, routeOf, type Subject } from '../api/subject.js';
import { type Definition, kindOf } from '../objects/definition.js';
import { go, usePlace } from '../place/navigation.js';
import { placeOf } from '../place/place.js';
import { Dialog } from '../ui/dialog.js';
import { describeEventType, formatCount, formatTime } from '../ui/format.js';
import { Loading, Note } from '../ui/states.js';
import { Changes, countChanges } from './changes.js';

export interface Undo {
  readonly action: 'restore' | 'revert';
  readonly subject: Subject;
  /** What to go back to, or the commit to take out. */
  readonly point: { readonly asOf?: string; readonly revision?: number };
}

/** Shows a dry run, then asks. The commit is refused if it would by then differ from what was shown. */
export function UndoDialog({ undo, onClose }: { readonly undo: Undo; readonly onClose: () => void }): ReactNode {
  const { action, subject, point } = undo;
  const { catalog, database, name } = subject;
  const place = usePlace();
  const [message, setMessage] = useState('');
  // A commit may reach beyond the subject's database, and whoever may write to the catalog can revert all of it.
  const revertScope = useRights().allows({ right: 'write', catalog }) ? {} : { database };
  async function post(rest: object): Promise<UndoResult> {
    const scope = action === 'revert' ? revertScope : { database, name, kind: await kindAt(undo) };
    return call(`${catalogRoute(catalog)}/${action}`, { method: 'POST', body: { ...point, ...scope, ...rest } });
  }

  const preview = useMutation({ mutationFn: () => post({ dryRun: true }) });
  const commit = useMutation({
    mutationFn: () => post({ ifPreview: preview.data?.preview, message: message.trim() || undefined }),
    onSuccess() {
      void refreshPresent();
      go({ ...placeOf(subject), tab: place.tab });
    },
  });
  const { mutate: showPreview } = preview;
  useEffect(() => showPreview(), [showPreview]);

  const verb = action === 'revert' ? 'Revert' : 'Restore';
  const when = point.revision === undefined ? formatTime(point.asOf ?? '') : `revision ${point.revision}`;
  const title = action === 'revert' ? `Revert ${when} of ${catalog}` : `Restore ${pathOf(subject)} to ${when}`;
  const failure = preview.error ?? commit.error;
  const canCommit = preview.data?.wouldChange === true && !commit.isSuccess && !failure;
  const breaks = preview.data?.changes?.some(({ breaking }) => breaking);

  function submit(): void {
    if (failure) {
      commit.reset();
      showPreview();
    } else if (canCommit && !commit.isPending) commit.mutate();
  }

  const submitButton = failure ? (
    <button>Preview again</button>
  ) : (
    canCommit && (
      <button className={breaks ? 'danger' : 'primary'} disabled={commit.isPending}>
        {verb}
      </button>
    )
  );

  return (
    <Dialog
      title={title}
      isWide
      isBusy={commit.isPending}
      closeLabel={canCommit ? 'Cancel' : 'Close'}
      action={submitButton}
      onSubmit={submit}
      onClose={onClose}
    >
      {preview.isPending && <Loading />}
      {failure && <Note tone="danger">{failure.message}</Note>}
      {commit.data && (
        <Note tone="good">
          {commit.data.commit ? `Done, as revision ${commit.data.commit.revision}.` : 'Nothing had to change.'}
        </Note>
      )}
      {preview.data?.wouldChange === false && <Note>Nothing would change: it is already so.</Note>}
      {commit.isPending && <Note>It is being committed, and can no longer be cancelled.</Note>}
      {canCommit && !commit.isPending && (
        <p>This changes the present, with a new commit that can itself be undone. Nothing has changed yet.</p>
      )}
      {preview.data?.wouldChange && !failure && <Preview result={commit.data ?? preview.data} />}
      {canCommit && (
        <label className="field">
          Why, for the history
          <input value={message} maxLength={4096} onChange={({ target }) => setMessage(target.value)} />
        </label>
      )}
    </Dialog>
  );
}

/** An address says `table` for a view too, but a restore has to be told exactly. */
async function kindAt({ subject, point }: Undo): Promise<ObjectKind | undefined> {
  if (subject.name === undefined) return undefined;
  return kindOf(subject, await ifFound(call<Definition>(routeOf(subject), { query: point })));
}

function Preview({ result: { changes = [], events = {}, notices = [] } }: { readonly result: UndoResult }): ReactNode {
  const counts = Object.entries(events).map(
    ([type, count]) => `${formatCount(count)} ${describeEventType(type).toLowerCase()}`,
  );
  return (
    <>
      <div className="card">
        <Changes items={changes} />
      </div>
      <p className="muted">
        {countChanges(changes)}. Events: {counts.join(', ')}.
      </p>
      {notices.map((notice, index) => (
        <Note key={index} tone="warning">
          {notice}
        </Note>
      ))}
    </>
  );
}
