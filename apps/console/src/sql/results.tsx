import { memo, type ReactNode, useMemo } from 'react';
import type { SecretPolicy, StatementResult } from '#domain';
import { positionAt } from '#sql';
import { Link } from '../place/link.js';
import { counted } from '../ui/format.js';
import { Grid, usePortion } from '../ui/grid.js';
import { Note } from '../ui/states.js';
import { isSelection, textOf } from './excerpt.js';
import { appliedIn, faultIn, type Run } from './run.js';
import { captionsOf } from './secrets.js';

interface Props {
  readonly run: Run;
  readonly policy: SecretPolicy;
  /** Whether the editor no longer holds what was run. What a real run did stays true, but its error has no place. */
  readonly isOutdated: boolean;
}

export const Results = memo(function Results({ run, policy, isOutdated }: Props): ReactNode {
  const { settings, earlier, results, failure } = run;
  const captions = useMemo(() => captionsOf(run, policy), [run, policy]);
  const [applied, fault] = [appliedIn(run).length, faultIn(run)];
  const isOpen = failure?.isRefusal === false;
  // What a draft answered before it was cut off says nothing of whether it was committed.
  const answers = isOpen ? appliedIn(run) : [...earlier, ...(results ?? [])];
  const [shown, more] = usePortion(results ? captions : []);

  if (settings.dryRun && isOutdated) return <Note>The SQL or its settings have changed since the dry run.</Note>;
  return (
    <section className="stack" aria-label="Results">
      {isOutdated ? (
        <Note>These are the results of the SQL as it was. It has changed since.</Note>
      ) : (
        <Verdict run={run} />
      )}
      {shown.length > 0 && (
        <ol className="card statements">
          {shown.map((caption, index) => {
            const hasFailed = !isOpen && index === fault?.index;
            const unanswered = isOpen ? 'Unknown' : hasFailed ? 'Failed' : 'Not run';
            return (
              <Statement
                key={index}
                number={index + 1}
                caption={caption}
                result={answers[index]}
                outcome={outcomeOf(answers[index], index < applied) ?? unanswered}
              >
                {hasFailed && isOutdated && <Note>{failure?.detail}</Note>}
              </Statement>
            );
          })}
        </ol>
      )}
      {more}
    </section>
  );
});

function Verdict({ run }: { readonly run: Run }): ReactNode {
  const { settings, earlier, results = [], failure, isResent } = run;
  const fault = faultIn(run);
  const position = fault && positionAt(textOf(run), fault.at);
  const dryRun = isSelection(run) ? 'The dry run of the selection' : 'The dry run';
  if (!failure) {
    if (settings.dryRun) return <Note tone="good">{dryRun} passed. Nothing has changed.</Note>;
    return isResent && <Note tone="good">This finished the earlier run, and repeated none of it.</Note>;
  }
  const asOne = `It was to be one commit, so nothing ${earlier.length > 0 ? 'more ' : ''}has changed.`;
  return (
    <>
      <Note tone="danger">
        {position && <strong>{`Line ${position.line}, column ${position.column}: `}</strong>}
        {failure.detail}
      </Note>
      {settings.dryRun && <Note>This was a dry run. Nothing has changed.</Note>}
      {!settings.dryRun && settings.atomic && failure.isRefusal && results.length > 0 && <Note>{asOne}</Note>}
    </>
  );
}

const TONES: Partial<Record<string, string>> = { OK: 'added', Failed: 'broken' };

function isPlainOk({ columns, rows }: StatementResult): boolean {
  return columns.join() === 'result' && rows.join() === 'OK';
}

function outcomeOf(result: StatementResult | undefined, isApplied: boolean): string | undefined {
  if (!result) return undefined;
  if (result.skipped) return 'Skipped';
  if (!isPlainOk(result)) return counted(result.rows.length, 'row');
  return isApplied ? 'OK' : 'Not applied';
}

interface StatementProps {
  readonly number: number;
  readonly caption: string;
  readonly outcome: string;
  readonly result?: StatementResult;
  readonly children: ReactNode;
}

function Statement({ number, caption, outcome, result, children }: StatementProps): ReactNode {
  const { commit, notices = [] } = result ?? {};
  return (
    <li>
      <header>
        <span className="muted">{number}</span>
        <code title={caption}>{caption}</code>
        {commit && (
          <Link to={{ catalog: commit.catalog, tab: 'history', to: commit.revision }}>
            Committed as revision {commit.revision} of {commit.catalog}
          </Link>
        )}
        <span className={`badge ${TONES[outcome] ?? ''}`}>{outcome}</span>
      </header>
      {children}
      {notices.map((notice, index) => (
        <Note key={index} tone="warning">
          {notice}
        </Note>
      ))}
      {result && !isPlainOk(result) && result.rows.length > 0 && (
        <Grid label={`Statement ${number}`} headings={result.columns} items={result.rows} className="cells">
          {(row, index) => (
            <tr key={index}>
              {row.map((cell, at) => (
                <td key={at}>{cell === null ? <span className="muted">NULL</span> : String(cell)}</td>
              ))}
            </tr>
          )}
        </Grid>
      )}
    </li>
  );
}
