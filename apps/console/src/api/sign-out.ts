import { findProvider, type ProviderSignIn } from '#client';
import { messageOf } from '#domain';
import { CONSOLE_URL } from './http.js';
import { ASKS_AGAIN } from './provider-trip.js';
import { releaseTab } from './tab-storage.js';
import { forgetCredentials, storageKey, storedCredentials } from './token.js';

const LEAVING = storageKey('leaving');

/** The page goes at once. The next one tells the provider, which may be slow or down. */
export function signOut(): void {
  const credentials = storedCredentials();
  forgetCredentials();
  releaseTab();
  if (typeof credentials === 'object') {
    sessionStorage.setItem(LEAVING, JSON.stringify(credentials));
    localStorage.setItem(ASKS_AGAIN, 'true');
  }
  location.replace(CONSOLE_URL);
}

/** Ends at the provider what `signOut` has ended here. Gives a warning if the provider's own session goes on. */
export async function leaveProvider(): Promise<string | undefined> {
  const signIn = JSON.parse(sessionStorage.getItem(LEAVING) ?? 'null') as ProviderSignIn | null;
  if (!signIn) return undefined;
  sessionStorage.removeItem(LEAVING);
  const warning = 'You are signed out of Annalog, but not of the identity provider.';
  try {
    const provider = await findProvider(signIn.registration);
    const url = provider.signOutUrl(signIn, CONSOLE_URL);
    await provider.revoke(signIn).catch((error: unknown) => {
      // Ending the session matters more, and no copy of the token is left.
      if (!url) throw error;
    });
    if (!url) return `${warning} It has no page for that, so sign out there yourself.`;
    location.assign(url);
    return undefined;
  } catch (error) {
    return `${warning} ${messageOf(error)}`;
  }
}
