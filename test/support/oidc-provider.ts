import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { exportJWK, generateKeyPair } from 'jose';
import Provider, { type Configuration } from 'oidc-provider';
import { finallyDo } from './folders.js';

export const API = 'urn:annalog';

/** An access token's life. Every other life is far longer, so that a test can move a client's clock past this one alone. */
export const TOKEN_LIFE_MS = 3_600_000;
const MONTH_S = 30 * 86_400;

/** An account's name says its group, as `analysts-1` does. */
const groupsOf = (account: string) => [account.replace(/-\d+$/, '')];

/** The library's own pages load fonts from elsewhere. */
const page = (body: string) => `<!doctype html><title>Provider</title><link rel="icon" href="data:,">${body}`;

const LOGIN_PAGE = page(
  '<form method="post"><input name="account" aria-label="Account"><button>Allow</button><button name="deny" value="yes">Deny</button></form>',
);

/**
 * npm's certified `oidc-provider`, on loopback. Its refresh tokens work once, and a second use ends the sign-in.
 * It answers 503 until `serve` has told it the console's address.
 */
export async function startOidcProvider() {
  let provider: Provider | undefined;
  const server = createServer((request, response) => {
    if (!provider) response.writeHead(503).end();
    else if (request.url!.startsWith('/interaction/')) void interact(provider, request, response);
    else void provider.callback()(request, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const issuer = `http://127.0.0.1:${port}`;
  finallyDo(() => server.close().closeAllConnections());
  const key = await exportJWK((await generateKeyPair('RS256', { extractable: true })).privateKey);

  /** What the provider has done, in order: `authorization_code`, `refresh_token`, `refused` and `revoked`. */
  const events: string[] = [];
  const drop = (request: IncomingMessage) => request.socket.destroy();
  return {
    issuer,
    events,
    /** With these an access token is a JWT for the server. */
    settings: {
      ANNALOG_OIDC_ISSUER: issuer,
      ANNALOG_OIDC_AUDIENCE: API,
      ANNALOG_OIDC_CLIENT_ID: 'console',
      ANNALOG_OIDC_CLI_CLIENT_ID: 'cli',
      ANNALOG_OIDC_PARAMETERS: `resource=${API}`,
    },
    serve(consoleUrl: string, { hasSignOut = true } = {}) {
      provider = new Provider(issuer, { ...configuration(consoleUrl, hasSignOut), jwks: { keys: [key] } });
      provider.on('grant.success', ({ oidc }) => events.push(oidc.params!.grant_type as string));
      provider.on('grant.error', () => events.push('refused'));
      provider.on('grant.revoked', () => events.push('revoked'));
    },
    /** Hangs up on every request while `work` runs. */
    whileDown<T>(work: () => Promise<T>) {
      const listeners = server.listeners('request') as (() => void)[];
      server.removeAllListeners('request').on('request', drop);
      return work().finally(() => server.off('request', drop).on('request', listeners[0]!));
    },
  };
}

function configuration(consoleUrl: string, hasSignOut: boolean): Configuration {
  const client = { token_endpoint_auth_method: 'none', grant_types: ['authorization_code', 'refresh_token'] } as const;
  return {
    clients: [
      { ...client, client_id: 'console', redirect_uris: [consoleUrl], post_logout_redirect_uris: [consoleUrl] },
      { ...client, client_id: 'cli', application_type: 'native', redirect_uris: ['http://127.0.0.1/callback'] },
    ],
    cookies: { keys: ['test-only'] },
    claims: { openid: ['sub', 'groups'] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, groups: groupsOf(sub) }) }),
    extraTokenClaims: (_, token) => ('accountId' in token ? { groups: groupsOf(token.accountId) } : undefined),
    clientBasedCORS: (_, origin) => origin === new URL(consoleUrl).origin,
    rotateRefreshToken: true,
    ttl: {
      AccessToken: TOKEN_LIFE_MS / 1000,
      IdToken: MONTH_S,
      RefreshToken: MONTH_S,
      Grant: MONTH_S,
      Session: MONTH_S,
      Interaction: MONTH_S,
    },
    renderError: (context, out) => void (context.body = JSON.stringify(out)),
    features: {
      devInteractions: { enabled: false },
      revocation: { enabled: true, allowedPolicy: (_, caller, token) => token.clientId === caller.clientId },
      resourceIndicators: { getResourceServerInfo: () => ({ scope: '', audience: API, accessTokenFormat: 'jwt' }) },
      rpInitiatedLogout: {
        enabled: hasSignOut,
        logoutSource(context, form) {
          context.body = page(`${form}<button form="op.logoutForm" name="logout" value="yes">End the session</button>`);
        },
      },
    },
  };
}

/** Asks for an account unless the provider remembers one, and consents to all that the client asks. */
async function interact(provider: Provider, request: IncomingMessage, response: ServerResponse) {
  const { prompt, params, session } = await provider.interactionDetails(request, response);
  if (prompt.name === 'consent') {
    const grant = new provider.Grant({ accountId: session!.accountId, clientId: params.client_id as string });
    grant.addOIDCScope(params.scope as string);
    grant.addResourceScope(API, params.scope as string);
    return provider.interactionFinished(request, response, { consent: { grantId: await grant.save() } });
  }
  if (request.method === 'GET') return void response.setHeader('content-type', 'text/html').end(LOGIN_PAGE);
  const form = new URLSearchParams(await text(request));
  const denied = { error: 'access_denied', error_description: 'The user said no' };
  return provider.interactionFinished(
    request,
    response,
    form.has('deny') ? denied : { login: { accountId: form.get('account')! } },
  );
}
