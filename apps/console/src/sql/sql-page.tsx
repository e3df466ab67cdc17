import { useMutation } from '@tanstack/react-query';
import { FlaskConical, Play } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { Listed, Page } from '#domain';
import { useCatalogNames, useFocusedCatalog } from '../api/catalogs.js';
import { refreshPresent, useRead } from '../api/reads.js';
import { runScript } from '../api/sql.js';
import { catalogRoute } from '../api/subject.js';
import { go, usePlace } from '../place/navigation.js';
import { pointIn } from '../place/place.js';
import { Picker } from '../ui/picker.js';
import { Loading, Note } from '../ui/states.js';
import { Editor } from './editor.js';
import { Results } from './results.js';

/** It outlasts a visit to another page. It may hold a password, so it is kept out of the address and of storage. */
let draft = '';

export default function SqlPage(): ReactNode {
  const place = usePlace();
  const catalogs = useCatalogNames();
  const catalog = useFocusedCatalog();
  const route = catalogRoute(catalog ?? '');
  const databases =
    useRead<Page<Listed>>(`${route}/databases`, {}, catalog !== undefined).data?.items.map(({ name }) => name) ?? [];
  const preferred = useRead<{ name: string }>(`${route}/default-database`, {}, catalog !== undefined);
  const fallback = preferred.isFetched ? databases[0] : undefined;
  const database = place.database ?? databases.find((name) => name === preferred.data?.name) ?? fallback;
  useEffect(() => {
    // Left to the defaults, a new catalog or database could become the target of the next run.
    if (database === undefined || (place.catalog !== undefined && place.database !== undefined)) return;
    go({ ...place, catalog, database, revision: pointIn(place, catalog).revision }, { replace: true });
  }, [place, catalog, database]);

  const [sql, setSql] = useState(draft);
  const [message, setMessage] = useState('');
  const [atomic, setAtomic] = useState(false);
  const run = useMutation({
    mutationFn: (script: { sql: string; dryRun: boolean }) =>
      runScript({ ...script, atomic, message: message.trim() || undefined }, catalog, database),
    onSettled: (_outcome, _error, { dryRun }) => void (dryRun || refreshPresent()),
  });
  const isPast = place.at !== undefined;
  const mayRun = (dryRun: boolean): boolean => sql.trim() !== '' && !run.isPending && (dryRun || !isPast);
  const start = (dryRun: boolean): void => {
    if (mayRun(dryRun)) run.mutate({ sql, dryRun });
  };

  return (
    <div className="page">
      <title>SQL · Annalog</title>
      <header className="page-head">
        <h1>SQL</h1>
        <div className="actions">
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
        </div>
      </header>
      {isPast && (
        <Note tone="warning">
          Statements act on the present, so only a dry run is offered while you look at the past.
        </Note>
      )}
      <div className="card">
        <Editor
          initialText={sql}
          scope={{ catalog, database }}
          problem={run.variables?.sql === sql ? run.data?.problem : undefined}
          onChange={(text) => setSql((draft = text))}
          onRun={start}
        />
        <div className="editor-bar">
          <button className="primary" title="Ctrl+Enter" disabled={!mayRun(false)} onClick={() => start(false)}>
            <Play size={14} />
            Run
          </button>
          <button title="Ctrl+Shift+Enter" disabled={!mayRun(true)} onClick={() => start(true)}>
            <FlaskConical size={14} />
            Dry run
          </button>
          <label className="check">
            <input type="checkbox" checked={atomic} onChange={({ target }) => setAtomic(target.checked)} />
            As one commit
          </label>
          <input
            aria-label="Why, for the history"
            placeholder="Why, for the history"
            maxLength={4096}
            value={message}
            onChange={({ target }) => setMessage(target.value)}
          />
        </div>
      </div>
      {run.isIdle && (
        <p className="muted">
          <kbd>Ctrl</kbd> <kbd>Enter</kbd> runs, with <kbd>Shift</kbd> as a dry run. <kbd>Ctrl</kbd> <kbd>Space</kbd>{' '}
          completes a name. Each run has a session of its own.
        </p>
      )}
      {run.isPending && <Loading />}
      {run.error && <Note tone="danger">{run.error.message}</Note>}
      {run.data && <Results outcome={run.data} isDryRun={run.variables.dryRun} />}
    </div>
  );
}
