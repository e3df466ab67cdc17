import { type ReactNode, useMemo } from 'react';
import type { SecretPolicy } from '#domain';
import { pathOf } from '../api/subject.js';
import { counted } from '../ui/format.js';
import { Note } from '../ui/states.js';
import { WriteButton } from '../ui/write-button.js';
import type { Excerpt } from './excerpt.js';
import { appliedIn, resumedIn, type Run } from './run.js';
import { captionsOf } from './secrets.js';
import { statementsIn, targetAfter } from './statements.js';

interface UnfinishedProps {
  readonly run: Run;
  readonly policy: SecretPolicy;
  readonly mayWrite: boolean;
  readonly onFinish: () => void;
  readonly onForget: () => void;
}

/** A run that was sent and has had no verdict. */
export function UnfinishedRun({ run, policy, mayWrite, onFinish, onForget }: UnfinishedProps): ReactNode {
  const [first, ...others] = useMemo(() => captionsOf(run, policy).slice(run.earlier.length), [run, policy]);
  return (
    <Note tone="warning">
      <div className="open-run">
        <p>
          A run in {pathOf(run.target)} has not finished, and some of it may be done.{' '}
          {run.lacksSecrets
            ? 'Its secrets were not kept. Type them again, and Run finishes it.'
            : 'Finishing it keeps the settings that it had, and repeats nothing.'}{' '}
          SQL that you change is a new run, from its start.
        </p>
        <code>
          {first}
          {others.length > 0 && `; and ${counted(others.length, 'more statement')}`}
        </code>
        <div className="actions">
          {!run.lacksSecrets && (
            <WriteButton disabled={!mayWrite} onPress={onFinish}>
              Finish that run
            </WriteButton>
          )}
          <button type="button" onClick={onForget}>
            Forget that run
          </button>
        </div>
      </div>
    </Note>
  );
}

interface StoppedProps {
  readonly run: Run;
  /** The editor's, at present. */
  readonly text: string;
  readonly mayWrite: boolean;
  readonly onResume: (excerpt: Excerpt) => void;
}

/** A run that failed part of the way through. It can go on while the editor still has the statements that it did. */
export function StoppedRun({ run, text, mayWrite, onResume }: StoppedProps): ReactNode {
  const excerpt = resumedIn(text, run);
  if (!excerpt) return undefined;
  const { length } = appliedIn(run);
  const target = targetAfter(statementsIn(run.sql).slice(0, length), run.target);
  return (
    <Note>
      <div className="open-run">
        <p>
          The statements before the error stay done, and Run would repeat them. Correct or remove statement {length + 1}
          , and go on in {pathOf(target)}, with each SET before it in force.
        </p>
        <div className="actions">
          <WriteButton className="primary" disabled={!mayWrite} onPress={() => onResume(excerpt)}>
            Go on from statement {length + 1}
          </WriteButton>
        </div>
      </div>
    </Note>
  );
}
