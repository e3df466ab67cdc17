import { findProvider, holderOfNewToken, type PendingSignIn } from '#client';
import { messageOf, type ProviderRegistration } from '#domain';
import { CONSOLE_URL, ConsoleConnection } from './http.js';
import { storageKey, storeCredentials } from './token.js';

const TRIP = storageKey('trip');

/** Set by a sign-out, after which the provider may still remember the last user and let the next one in as them. */
export const ASKS_AGAIN = storageKey('asks-again');

/** What the tab keeps while the user is at the provider. */
interface Trip extends PendingSignIn {
  /** Where the user was, with the history's mark of whose address that is. */
  readonly address: string;
  readonly historyState: unknown;
  readonly lasts: boolean;
}

export async function goToProvider(registration: ProviderRegistration, lasts: boolean): Promise<void> {
  if (!isSecureContext) {
    throw new Error(
      'A browser can sign in through a provider only on HTTPS. Ask an admin for that address, or paste a token.',
    );
  }
  const provider = await findProvider(registration);
  const { url, pending } = await provider.begin(CONSOLE_URL, localStorage.getItem(ASKS_AGAIN) !== null);
  const trip: Trip = { ...pending, address: location.href, historyState: history.state, lasts };
  sessionStorage.setItem(TRIP, JSON.stringify(trip));
  location.assign(url);
}

/** Finishes the sign-in if the page's address is the provider's answer. Gives the reason if that fails. */
export async function returnFromProvider(): Promise<string | undefined> {
  const answer = new URLSearchParams(location.search);
  if (!answer.has('state') || !(answer.has('code') || answer.has('error'))) return undefined;
  const trip = JSON.parse(sessionStorage.getItem(TRIP) ?? 'null') as Trip | null;
  sessionStorage.removeItem(TRIP);
  history.replaceState(trip?.historyState, '', trip?.address ?? CONSOLE_URL);
  if (trip?.state !== answer.get('state'))
    return 'That sign-in was not started in this tab, or is already over. Sign in again.';
  try {
    const signIn = await (await findProvider(trip.registration)).finish(trip, answer);
    await holderOfNewToken(new ConsoleConnection(() => signIn.token));
    storeCredentials({ ...signIn, id: crypto.randomUUID() }, trip.lasts);
    localStorage.removeItem(ASKS_AGAIN);
    return undefined;
  } catch (error) {
    // The account may be the wrong one, and the provider would offer no other.
    localStorage.setItem(ASKS_AGAIN, 'true');
    return messageOf(error);
  }
}
