import * as oauth from 'oauth4webapi';
import { invalid, isHttpsOrLoopback, type ProviderRegistration, unavailable } from '#domain';
import { explained, otherIssuer, unreachable } from './failures.js';
import { type PendingSignIn, type ProviderSignIn, signInFrom } from './tokens.js';

const TIMEOUT_MS = 15_000;

const USUAL_SCOPES = ['profile', 'email', 'offline_access'];

const HTTP = {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- `checked` takes its place, and allows loopback.
  [oauth.allowInsecureRequests]: true,
  [oauth.customFetch]: (address: string, request: RequestInit): Promise<Response> => {
    // A browser would otherwise answer from its cache for a provider that is down.
    const options = { ...request, cache: 'no-store', signal: AbortSignal.timeout(TIMEOUT_MS) } as const;
    return fetch(checked(address), options).catch((error: unknown) => {
      throw unreachable(address, error);
    });
  },
};

/** OIDC's code flow with PKCE, as a public client. Every failure is an `AnnalogError` that names its cause. */
export class IdentityProvider {
  private readonly client: oauth.Client;

  private constructor(
    private readonly registration: ProviderRegistration,
    private readonly metadata: oauth.AuthorizationServer,
  ) {
    this.client = { client_id: registration.clientId };
  }

  static discover(registration: ProviderRegistration): Promise<IdentityProvider> {
    return attempt('be discovered', async () => {
      const response = await oauth.discoveryRequest(checked(registration.issuer), HTTP);
      // The server compares a token's issuer letter by letter, where the library would pass over a last slash.
      const { issuer } = (await response
        .clone()
        .json()
        .catch(() => ({}))) as { issuer?: unknown };
      if (issuer !== undefined && issuer !== registration.issuer) throw otherIssuer(registration.issuer, issuer);
      return new IdentityProvider(
        registration,
        await oauth.processDiscoveryResponse(new URL(registration.issuer), response),
      );
    });
  }

  /** Where to send the user. With `asksAgain`, the provider asks who they are even if it remembers somebody. */
  async begin(redirectUrl: string, asksAgain: boolean): Promise<{ url: URL; pending: PendingSignIn }> {
    const { registration, metadata } = this;
    const [state, nonce, verifier] = [
      oauth.generateRandomState(),
      oauth.generateRandomNonce(),
      oauth.generateRandomCodeVerifier(),
    ];
    const usual = USUAL_SCOPES.filter((scope) => metadata.scopes_supported?.includes(scope));
    const scopes = new Set(['openid', ...(registration.scopes ?? usual)]);
    // OIDC grants offline access only with this prompt. Entra ID needs none, and would ask for an admin's approval each time.
    const needsConsent = scopes.has('offline_access') && !('cloud_instance_name' in metadata);
    const { prompt = needsConsent ? 'consent' : '', ...parameters } = registration.parameters;
    const url = withQuery(metadata.authorization_endpoint, {
      ...parameters,
      prompt: [...new Set([asksAgain ? 'login' : '', ...prompt.split(' ')])].join(' ').trim(),
      response_type: 'code',
      client_id: registration.clientId,
      redirect_uri: redirectUrl,
      scope: [...scopes].join(' '),
      state,
      nonce,
      code_challenge: await oauth.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    });
    return { url, pending: { registration, redirectUrl, state, nonce, verifier } };
  }

  /** `answer` is the query with which the provider sent the user back. */
  finish({ redirectUrl, state, nonce, verifier }: PendingSignIn, answer: URLSearchParams): Promise<ProviderSignIn> {
    const { metadata, client, registration } = this;
    return attempt('sign you in', async () => {
      const code = oauth.validateAuthResponse(metadata, client, answer, state);
      const response = await oauth.authorizationCodeGrantRequest(
        metadata,
        client,
        oauth.None(),
        code,
        redirectUrl,
        verifier,
        this.tokenOptions(),
      );
      const checks = { expectedNonce: nonce, requireIdToken: true };
      return signInFrom(await oauth.processAuthorizationCodeResponse(metadata, client, response, checks), {
        registration,
      });
    });
  }

  renew(signIn: ProviderSignIn & { readonly refreshToken: string }): Promise<ProviderSignIn> {
    const { metadata, client } = this;
    return attempt('renew your sign-in', async () => {
      const response = await oauth.refreshTokenGrantRequest(
        metadata,
        client,
        oauth.None(),
        signIn.refreshToken,
        this.tokenOptions(),
      );
      return signInFrom(await oauth.processRefreshTokenResponse(metadata, client, response), signIn);
    });
  }

  /** Ends the refresh token, if there is one and the provider has a way to. */
  async revoke({ refreshToken }: ProviderSignIn): Promise<void> {
    const { metadata, client } = this;
    if (refreshToken === undefined || metadata.revocation_endpoint === undefined) return;
    const options = { ...HTTP, additionalParameters: { token_type_hint: 'refresh_token' } };
    await attempt('revoke your refresh token', async () =>
      oauth.processRevocationResponse(
        await oauth.revocationRequest(metadata, client, oauth.None(), refreshToken, options),
      ),
    );
  }

  /** Where a browser ends the provider's own session. Absent if the provider has no such page. */
  signOutUrl({ idToken = '' }: ProviderSignIn, returnUrl: string): URL | undefined {
    const endpoint = this.metadata.end_session_endpoint;
    const query = { client_id: this.client.client_id, id_token_hint: idToken, post_logout_redirect_uri: returnUrl };
    return endpoint === undefined ? undefined : withQuery(endpoint, query);
  }

  /** RFC 8707 has the resource named again in each request for a token. */
  private tokenOptions(): oauth.TokenEndpointRequestOptions {
    const { resource } = this.registration.parameters;
    return { ...HTTP, additionalParameters: resource ? { resource } : {} };
  }
}

function attempt<T>(action: string, work: () => Promise<T>): Promise<T> {
  return work().catch((error: unknown) => {
    throw explained(action, error);
  });
}

function checked(address: string): URL {
  if (isHttpsOrLoopback(address)) return new URL(address);
  throw invalid(`The identity provider's address ${address} is neither https nor on loopback.`);
}

function withQuery(endpoint: string | undefined, query: Readonly<Record<string, string>>): URL {
  if (endpoint === undefined)
    throw unavailable("The identity provider's discovery document names no page for signing in.");
  const url = checked(endpoint);
  for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value);
  return url;
}
