import { AnnalogError, type ProviderRegistration, quoteString } from '#domain';
import type { TokenEndpointResponse } from 'oauth4webapi';

/** A token is renewed this long before it expires, or at half its life if that is later. */
const MARGIN_MS = 60_000;

/** What a client keeps between sending the user to the provider and their return. */
export interface PendingSignIn {
  readonly registration: ProviderRegistration;
  readonly redirectUrl: string;
  readonly state: string;
  readonly nonce: string;
  readonly verifier: string;
}

/** What a client keeps while the user is signed in. Its times are in epoch milliseconds, by the client's clock. */
export interface ProviderSignIn {
  /** Kept with the tokens, so that no later answer of a server can send the refresh token to another provider. */
  readonly registration: ProviderRegistration;
  /** The one that the server is sent. */
  readonly token: string;
  readonly renewAt: number;
  readonly expiresAt: number;
  readonly refreshToken?: string;
  readonly idToken?: string;
}

/**
 * The server takes a JWT that is meant for its audience. That is the access token if the provider was set up to make it so.
 * Otherwise the access token is opaque or for the provider's own API, and the ID token serves if the audience is the client.
 */
export function signInFrom(
  answer: TokenEndpointResponse,
  earlier: Pick<ProviderSignIn, 'registration' | 'refreshToken' | 'idToken'>,
): ProviderSignIn {
  const { registration } = earlier;
  const token = [answer.access_token, answer.id_token].find((jwt) => audiencesOf(jwt)?.includes(registration.audience));
  if (token === undefined) throw noTokenFor(registration, answer);
  const now = Date.now();
  // `expires_in` is of the access token, and holds whatever this device's clock says.
  const stated = token === answer.access_token ? answer.expires_in : undefined;
  const life = stated === undefined ? (claimsOf(token)?.exp ?? 0) * 1000 - now : stated * 1000;
  return {
    registration,
    token,
    renewAt: now + life - Math.min(MARGIN_MS, life / 2),
    expiresAt: now + life,
    refreshToken: answer.refresh_token ?? earlier.refreshToken,
    idToken: answer.id_token ?? earlier.idToken,
  };
}

function noTokenFor({ audience, clientId }: ProviderRegistration, answer: TokenEndpointResponse): AnnalogError {
  const audiences = audiencesOf(answer.access_token);
  const given = audiences ? `is for ${audiences.map(quoteString).join(' and ') || 'no audience'}` : 'is opaque';
  const other =
    audience === clientId
      ? 'It sent no ID token either.'
      : `Or set 'annalog.oidc.audience' to ${quoteString(clientId)}, to use the ID token.`;
  return new AnnalogError(
    'unauthorized',
    `The identity provider's access token ${given}, and this server needs a JWT for ${quoteString(audience)}. ` +
      `An admin can ask for one with 'annalog.oidc.scopes' or 'annalog.oidc.parameters'. ${other}`,
  );
}

function audiencesOf(token: string | undefined): string[] | undefined {
  const claims = claimsOf(token);
  return claims && [claims.aud ?? []].flat();
}

/** Unverified, which does for choosing a token. The server verifies it. Absent for an opaque token. */
function claimsOf(token = ''): { aud?: string | string[]; exp?: number } | undefined {
  const [, payload = ''] = token.split('.');
  try {
    const bytes = Uint8Array.from(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), (sign) =>
      sign.charCodeAt(0),
    );
    return JSON.parse(new TextDecoder().decode(bytes)) as ReturnType<typeof claimsOf>;
  } catch {
    return undefined;
  }
}
