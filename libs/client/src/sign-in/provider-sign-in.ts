import {
  AnnalogError,
  hasCode,
  type ProviderRegistration,
  type Self,
  SIGN_IN_PATH,
  type SignInOffer,
  withoutTokenAdvice,
} from '#domain';
import type { Connection } from '../connection.js';
import { type Route, ROUTES } from '../routes.js';
import type { IdentityProvider } from './identity-provider.js';
import type { ProviderSignIn } from './tokens.js';

export const SIGN_IN_OFFER: Route<SignInOffer> = { path: SIGN_IN_PATH };

/** The protocol's library comes with it, which most runs of the CLI and a pasted token do not need. */
export async function loadIdentityProvider(): Promise<typeof IdentityProvider> {
  return (await import('./identity-provider.js')).IdentityProvider;
}

export async function findProvider(registration: ProviderRegistration): Promise<IdentityProvider> {
  return (await loadIdentityProvider()).discover(registration);
}

/** Asked before a sign-in is kept, so that a server which is set up for other tokens says so at once. */
export function holderOfNewToken(connection: Connection): Promise<Self> {
  return connection.call(ROUTES.whoami).catch((error: unknown) => {
    if (!hasCode(error, 'unauthorized')) throw error;
    throw new AnnalogError(
      'unauthorized',
      `The server refused the identity provider's token. ${withoutTokenAdvice(error.message)}`,
    );
  });
}

export function isDue({ renewAt }: ProviderSignIn): boolean {
  return Date.now() >= renewAt;
}

/**
 * A new token if the provider gives one, or else the same sign-in for as long as its token lasts. Fails as `unauthorized`
 * when the user must sign in again. A refresh token may work only once, so the caller holds a lock until it has saved the result.
 */
export async function renewed(signIn: ProviderSignIn): Promise<ProviderSignIn> {
  const { registration, refreshToken, expiresAt } = signIn;
  if (refreshToken === undefined) {
    if (Date.now() < expiresAt) return signIn;
    throw new AnnalogError(
      'unauthorized',
      'Your sign-in has expired, and the identity provider gave no refresh token.',
    );
  }
  try {
    return await (await findProvider(registration)).renew({ ...signIn, refreshToken });
  } catch (error) {
    if (hasCode(error, 'unavailable') && Date.now() < expiresAt) return signIn;
    throw error;
  }
}
