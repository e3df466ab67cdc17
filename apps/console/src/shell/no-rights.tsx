import type { ReactNode } from 'react';
import type { Self } from '#domain';
import { askWhoAgain } from '../api/reads.js';
import { signOut } from '../api/sign-out.js';
import { Doorway } from './doorway.js';

/** Anyone in the company can sign in, and without this would take the server for empty. */
export function NoRights({ self: { principal, groups } }: { readonly self: Self }): ReactNode {
  return (
    <Doorway title="You have no rights yet">
      <p>
        You are signed in as <code>{principal}</code>,{' '}
        {groups.length > 0 ? `in the groups ${groups.join(', ')}` : 'in no group'}. Ask an admin to run{' '}
        <code>annalog grant</code> for you or for a group of yours.
      </p>
      <button type="button" className="primary" onClick={askWhoAgain}>
        Check again
      </button>
      <button type="button" onClick={signOut}>
        Sign out
      </button>
    </Doorway>
  );
}
