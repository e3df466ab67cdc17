import { isDue, loadIdentityProvider, pause, renewed } from '#client';
import { storedCredentials, type StoredSignIn, storeRenewal } from './token.js';

/** A lock can pass to another tab sooner than the news of the renewal does, so it is held for this much longer. */
const LINGER_MS = 3000;

/** A duplicated tab has its own copy of the refresh token, which the provider may take only once. */
const renewals = new BroadcastChannel('annalog.renewals');
renewals.onmessage = ({ data }: MessageEvent<StoredSignIn>) => storeRenewal(data);

// By the time of a renewal the server may have been upgraded, and no longer have this page's files.
if (typeof storedCredentials() === 'object') loadIdentityProvider().catch(() => undefined);

let renewing: Promise<void> | undefined;

/** The token for the next request, renewed first if it is about to expire. */
export async function currentToken(): Promise<string | undefined> {
  const stored = storedCredentials();
  if (typeof stored === 'object' && isDue(stored)) {
    await (renewing ??= renewInTurn(stored).finally(() => (renewing = undefined)));
  }
  const current = storedCredentials();
  return typeof current === 'object' ? current.token : current;
}

function renewInTurn({ id, renewAt }: StoredSignIn): Promise<void> {
  return new Promise((resolve, reject) => {
    navigator.locks
      .request(`annalog.renewal ${id} ${renewAt}`, async () => {
        const isRenewed = await renewIfDue();
        resolve();
        if (isRenewed) await pause(LINGER_MS);
      })
      .catch(reject);
  });
}

async function renewIfDue(): Promise<boolean> {
  const stored = storedCredentials();
  if (typeof stored !== 'object' || !isDue(stored)) return false;
  const next = await renewed(stored);
  if (next === stored) return false;
  const signIn = { ...next, id: stored.id };
  storeRenewal(signIn);
  renewals.postMessage(signIn);
  return true;
}
