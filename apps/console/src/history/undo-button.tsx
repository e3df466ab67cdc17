import { RotateCcw, Undo2 } from 'lucide-react';
import { type ReactNode, use } from 'react';
import { useRights } from '../api/caller.js';
import { useCatalogNature } from '../api/catalogs.js';
import { useIsOutdated } from '../api/live.js';
import { UndoContext } from './undo-provider.js';
import type { Undo } from './use-undoing.js';

/** Opens the preview of a restore or a revert. It is left out where the caller or the catalog cannot make one. */
export function UndoButton({ undo, children }: { readonly undo: Undo; readonly children: ReactNode }): ReactNode {
  const { catalog, database = undo.within } = undo.subject;
  const mayWrite = useRights().allows({ right: 'write', catalog, database });
  const { hasHistory, isRecorded } = useCatalogNature(catalog);
  const open = use(UndoContext);
  const isOutdated = useIsOutdated();
  if (!mayWrite || !hasHistory || isRecorded !== false) return null;
  return (
    <button type="button" disabled={isOutdated} onClick={() => open?.(undo)}>
      {undo.action === 'revert' ? <Undo2 size={14} /> : <RotateCcw size={14} />}
      {children}
    </button>
  );
}
