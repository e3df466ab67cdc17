import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { ROUTES } from '#client';
import { hasCode } from '#domain';
import { reading } from '../api/reads.js';
import { claimTab } from '../api/tab-storage.js';
import { storedCredentials } from '../api/token.js';
import { Failure, Loading } from '../ui/states.js';
import { Layout } from './layout.js';
import { NoRights } from './no-rights.js';
import { SignIn } from './sign-in.js';

/** `warning` is about the visit to the identity provider that led to this page. */
export function App({ warning }: { readonly warning?: string }): ReactNode {
  const { data: self, error, refetch } = useQuery(reading(ROUTES.whoami));
  // A read with no answer yet forgets its error while it is repeated, as on each return to the tab. The form must stay.
  const [lastError, setLastError] = useState(error);
  if (error && error !== lastError) setLastError(error);
  const failure = self ? error : lastError;
  // While the provider is down, a pasted token still works.
  const [wantsOtherWay, setWantsOtherWay] = useState(false);

  if (failure && (hasCode(failure, 'unauthorized') || (wantsOtherWay && !self))) {
    return <SignIn refusal={failure} warning={self ? undefined : warning} />;
  }
  if (self)
    return claimTab(self.principal) && (self.rights.length > 0 ? <Layout self={self} /> : <NoRights self={self} />);
  return (
    <main className="alone">
      {error ? (
        <div className="stack">
          <Failure error={error} retry={refetch} />
          {storedCredentials() !== undefined && (
            <button type="button" className="quiet" onClick={() => setWantsOtherWay(true)}>
              Sign in another way
            </button>
          )}
        </div>
      ) : (
        <Loading />
      )}
    </main>
  );
}
