import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { ROUTES, SIGN_IN_OFFER } from '#client';
import { ConsoleConnection } from '../api/http.js';
import { goToProvider } from '../api/provider-trip.js';
import { reading, reads } from '../api/reads.js';
import { storeCredentials, storedCredentials } from '../api/token.js';
import { Loading, Note } from '../ui/states.js';
import { Doorway } from './doorway.js';

interface Props {
  /** Why the stored credentials, if any, do not work. */
  readonly refusal: Error;
  /** How the visit to the identity provider ended, if this page follows one that went wrong. */
  readonly warning?: string;
}

export function SignIn({ refusal, warning }: Props): ReactNode {
  const [token, setToken] = useState('');
  const [lasts, setLasts] = useState(false);
  const offer = useQuery({ ...reading(SIGN_IN_OFFER), queryFn: () => new ConsoleConnection().call(SIGN_IN_OFFER) });
  const registration = offer.data?.console;
  const signIn = useMutation({ mutationFn: (way: () => Promise<void>) => way() });

  async function withPastedToken(): Promise<void> {
    const self = await new ConsoleConnection(() => token.trim()).call(ROUTES.whoami);
    storeCredentials(token.trim(), lasts);
    // A read that began with the last token must not answer for this one.
    await reads.cancelQueries();
    reads.setQueryData(reading(ROUTES.whoami).queryKey, self);
  }

  if (offer.isLoading && !offer.isFetched)
    return (
      <main className="alone">
        <Loading />
      </main>
    );
  const notice = warning ?? noticeOf(refusal);
  return (
    <Doorway title="Sign in to Annalog">
      {signIn.isIdle && notice && <Note tone="warning">{notice}</Note>}
      {signIn.error && <Note tone="danger">{signIn.error.message}</Note>}
      {registration && (
        <button
          type="button"
          className="primary"
          autoFocus
          aria-busy={signIn.isPending}
          onClick={() => signIn.mutate(() => goToProvider(registration, lasts))}
        >
          Continue with {new URL(registration.issuer).hostname}
        </button>
      )}
      <label className="check">
        <input type="checkbox" checked={lasts} onChange={({ target }) => setLasts(target.checked)} />
        Stay signed in on this device
      </label>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          signIn.mutate(withPastedToken);
        }}
      >
        <p className="muted">
          {registration ? 'Or paste' : 'Paste'} a token. An admin can make you one with{' '}
          <code>annalog token create</code>.
        </p>
        <label className="field">
          Token
          <input
            type="password"
            autoComplete="off"
            autoFocus={!registration}
            required
            value={token}
            onChange={({ target }) => setToken(target.value)}
          />
        </label>
        <button type="submit" className={registration ? undefined : 'primary'}>
          Sign in
        </button>
      </form>
    </Doorway>
  );
}

function noticeOf({ message }: Error): string | undefined {
  const credentials = storedCredentials();
  if (credentials === undefined) return undefined;
  return `${typeof credentials === 'string' ? 'Your token is no longer accepted.' : 'Sign in again to go on.'} ${message}`;
}
