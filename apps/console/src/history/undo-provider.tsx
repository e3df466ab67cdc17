import { createContext, type ReactNode, useState } from 'react';
import { UndoDialog } from './undo-dialog.js';
import type { Undo } from './use-undoing.js';

export const UndoContext = createContext<((undo: Undo) => void) | undefined>(undefined);

/** The dialog lives above the pages, since what it commits may take away the page that opened it. */
export function UndoProvider({ children }: { readonly children: ReactNode }): ReactNode {
  const [undo, setUndo] = useState<Undo>();
  return (
    <UndoContext value={setUndo}>
      {children}
      {undo && <UndoDialog undo={undo} onClose={() => setUndo(undefined)} />}
    </UndoContext>
  );
}
