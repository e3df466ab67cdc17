import { FlaskConical, Play } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { MASK, type SecretPolicy } from '#domain';
import { positionAt } from '#sql';
import { useCatalogNames } from '../api/catalogs.js';
import type { Target } from '../api/sql.js';
import { pathOf } from '../api/subject.js';
import { go, usePlace } from '../place/navigation.js';
import { Page } from '../ui/page.js';
import { Picker } from '../ui/picker.js';
import { Loaded, Loading, Note } from '../ui/states.js';
import { WriteButton } from '../ui/write-button.js';
import { Editor } from './editor.js';
import { type Excerpt, isSelection, textOf } from './excerpt.js';
import { StoppedRun, UnfinishedRun } from './open-runs.js';
import { Results } from './results.js';
import { faultIn, type Run } from './run.js';
import { useSecretPolicy } from './secrets.js';
import { statementsIn, targetAfter } from './statements.js';
import { type Draft, useDraft } from './use-draft.js';
import { useRuns } from './use-runs.js';
import { useTarget } from './use-target.js';

export default function SqlPage(): ReactNode {
  const place = usePlace();
  const catalogs = useCatalogNames();
  const policy = useSecretPolicy();
  const { target, databases, isKnown } = useTarget();
  const { catalog, database } = target;
  const isPast = place.at !== undefined;

  const actions = (
    <>
      <Picker
        label="Catalog"
        names={catalogs}
        value={catalog}
        onChange={(name) => go({ page: 'sql', catalog: name, at: place.at })}
      />
      <Picker
        label="Database"
        names={databases}
        value={database}
        onChange={(name) => go({ ...place, catalog, database: name, name: undefined })}
      />
    </>
  );
  return (
    <Page title="SQL" actions={actions}>
      {isPast && (
        <Note tone="warning">
          Statements act on the present, so only a dry run is offered while you look at the past.
        </Note>
      )}
      <Loaded read={policy}>
        {(known) => <Workspace policy={known} target={target} mayRead={isKnown} mayWrite={isKnown && !isPast} />}
      </Loaded>
    </Page>
  );
}

interface Props {
  readonly policy: SecretPolicy;
  readonly target: Target;
  readonly mayRead: boolean;
  readonly mayWrite: boolean;
}

function Workspace({ policy, target, mayRead, mayWrite }: Props): ReactNode {
  const [draft, updateDraft] = useDraft(policy);
  const { last, waiting, stopped, unfinished, ...runner } = useRuns(policy, updateDraft);
  const [excerpt, setExcerpt] = useState<Excerpt>({ head: '', sql: '', tail: '' });
  const { text, message, atomic } = draft;
  const settings = { atomic, message: message.trim() || undefined };

  const mayRun = (dryRun: boolean): boolean => excerpt.sql !== '' && !waiting && (dryRun ? mayRead : mayWrite);
  const start = (dryRun: boolean): void => {
    if (mayRun(dryRun)) runner.start(excerpt, target, { ...settings, dryRun });
  };
  const isOutdated = last !== undefined && !isRunOf(last, draft, target);
  const mark = useMemo(() => {
    const fault = last && !isOutdated ? faultIn(last) : undefined;
    return fault && { at: fault.at, message: last?.failure?.detail ?? '' };
  }, [last, isOutdated]);

  function onChange(changed: Excerpt, isReplaced: boolean): void {
    setExcerpt(changed);
    if (textOf(changed) === text) return;
    // The message gave the reason for the text that has gone.
    updateDraft((old) => ({ ...old, text: textOf(changed), message: isReplaced ? '' : old.message }));
  }

  return (
    <>
      <div className="card">
        <Editor text={text} target={target} mark={mark} onChange={onChange} onRun={start} />
        <div className="editor-bar">
          <WriteButton className="primary" title="Ctrl+Enter" disabled={!mayRun(false)} onPress={() => start(false)}>
            <Play size={14} />
            Run
          </WriteButton>
          <WriteButton title="Ctrl+Shift+Enter" disabled={!mayRun(true)} onPress={() => start(true)}>
            <FlaskConical size={14} />
            Dry run
          </WriteButton>
          <label className="check">
            <input
              type="checkbox"
              checked={atomic}
              onChange={({ target: { checked } }) => updateDraft((old) => ({ ...old, atomic: checked }))}
            />
            As one commit
          </label>
          <input
            aria-label="Why, for the history"
            placeholder="Why, for the history"
            maxLength={4096}
            value={message}
            onChange={({ target: { value } }) => updateDraft((old) => ({ ...old, message: value }))}
          />
          {excerpt.sql !== '' && isSelection(excerpt) && <p className="muted">{describeSelection(excerpt, target)}</p>}
          {text.includes(MASK) && (
            <p className="muted">
              {MASK} stands for a secret, which the editor does not keep. To store it anew, type it again.
            </p>
          )}
        </div>
      </div>
      {!last && (
        <p className="muted">
          <kbd>Ctrl</kbd> <kbd>Enter</kbd> runs the selection or else all, with <kbd>Shift</kbd> as a dry run.{' '}
          <kbd>Ctrl</kbd> <kbd>Space</kbd> offers names, and <kbd>Tab</kbd> takes one. Each run has a session of its
          own.
        </p>
      )}
      {waiting ? (
        <>
          <Loading />
          <p>
            <button type="button" onClick={() => waiting.abort()}>
              Stop waiting
            </button>
          </p>
        </>
      ) : (
        <>
          {unfinished.map((run) => (
            <UnfinishedRun
              key={run.key}
              run={run}
              policy={policy}
              mayWrite={mayWrite}
              onFinish={() => runner.finish(run)}
              onForget={() => runner.forget(run)}
            />
          ))}
          {stopped && (
            <StoppedRun
              run={stopped}
              text={text}
              mayWrite={mayWrite}
              onResume={(rest) => runner.resume(stopped, rest, settings)}
            />
          )}
          {last && (last.results ?? last.failure) && <Results run={last} policy={policy} isOutdated={isOutdated} />}
        </>
      )}
    </>
  );
}

/** A dry run speaks of the next run, so it holds only for the same target and settings too. */
function isRunOf(run: Run, { text, atomic }: Draft, target: Target): boolean {
  const hasSettings = run.settings.atomic === atomic && pathOf(run.target) === pathOf(target);
  return textOf(run).trimEnd() === text.trimEnd() && (!run.settings.dryRun || hasSettings);
}

function describeSelection({ head, sql }: Excerpt, target: Target): string {
  const [first, last] = [head, head + sql].map((text) => positionAt(text, text.length).line);
  const only = `Only the selection runs (${first === last ? `line ${first}` : `lines ${first} to ${last}`})`;
  const leavesOutUse = pathOf(targetAfter(statementsIn(head), target)) !== pathOf(target);
  return leavesOutUse ? `${only}. It starts in ${pathOf(target)}, since the USE above it is not selected.` : only;
}
