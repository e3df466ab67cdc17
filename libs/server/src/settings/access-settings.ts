import { createSecureContext } from 'node:tls';
import {
  invalid,
  isHttpsOrLoopback,
  isLoopbackRedirect,
  messageOf,
  type ProviderRegistration,
  type SignInOffer,
} from '#domain';
import { readPem } from './kafka-settings.js';
import type { SettingSources } from './setting-sources.js';

export interface OidcSettings {
  readonly issuer: string;
  readonly audience: string;
  /** Absent if the provider's discovery document is to name it. */
  readonly jwksUrl?: string;
  readonly algorithms: readonly string[];
  readonly principalClaim: string;
  readonly groupsClaim: string;
  readonly signIn: SignInOffer;
}

/** PEM. */
export interface TlsSettings {
  readonly cert: string;
  readonly key: string;
}

/** Those with a public key. Whoever can check a shared key's signature can also forge one. */
const ALGORITHM = /^(?:[REP]S(?:256|384|512)|EdDSA)$/;

const QUERY = /^[\w.-]+=[^&]*(?:&[\w.-]+=[^&]*)*$/;

export function readOidcSettings(sources: SettingSources, adminToken: string | undefined): OidcSettings | undefined {
  const issuer = sources.text('annalog.oidc.issuer');
  const audience = sources.text('annalog.oidc.audience');
  const jwksUrl = sources.url('annalog.oidc.jwks-url', ['https', 'http']);
  const algorithms = sources.listMatching('annalog.oidc.algorithms', ALGORITHM, 'a list such as RS256,ES256,EdDSA');
  const principalClaim = sources.text('annalog.oidc.principal-claim') ?? 'sub';
  const groupsClaim = sources.text('annalog.oidc.groups-claim') ?? 'groups';
  const { clientId, cliClientId = clientId, redirectUrl, ...request } = readClients(sources);

  if ((issuer ?? audience ?? jwksUrl ?? cliClientId) === undefined) return undefined;
  if (issuer === undefined || audience === undefined) {
    throw invalid("OIDC needs both 'annalog.oidc.issuer' and 'annalog.oidc.audience'.");
  }
  if (adminToken === undefined)
    throw invalid('OIDC needs ANNALOG_ADMIN_TOKEN, with which the first rights are granted.');
  if (jwksUrl !== undefined) checkProviderUrl('jwks-url', jwksUrl);
  // Where nothing is discovered, the issuer is only a name.
  if (jwksUrl === undefined || cliClientId !== undefined) checkProviderUrl('issuer', issuer);
  const allowed = algorithms.length > 0 ? algorithms : ['RS256', 'ES256'];
  const signIn = {
    console: clientId === undefined ? undefined : { issuer, clientId, audience, ...request },
    cli: cliClientId === undefined ? undefined : { issuer, clientId: cliClientId, audience, ...request, redirectUrl },
  };
  return { issuer, audience, jwksUrl, algorithms: allowed, principalClaim, groupsClaim, signIn };
}

function checkProviderUrl(key: string, url: string): void {
  if (!isHttpsOrLoopback(url))
    throw invalid(`The setting 'annalog.oidc.${key}' must be an https URL, or one on loopback.`);
}

interface Clients extends Pick<ProviderRegistration, 'scopes' | 'parameters'> {
  readonly clientId?: string;
  readonly cliClientId?: string;
  readonly redirectUrl: string;
}

function readClients(sources: SettingSources): Clients {
  const redirectUrl = sources.text('annalog.oidc.cli-redirect-url') ?? 'http://127.0.0.1/callback';
  if (!isLoopbackRedirect(redirectUrl)) {
    throw invalid(
      "The setting 'annalog.oidc.cli-redirect-url' must be on loopback, as http://127.0.0.1:8471/callback is.",
    );
  }
  const scopes = sources.list('annalog.oidc.scopes').flatMap((scope) => scope.split(/\s+/));
  const parameters = sources.matching(
    'annalog.oidc.parameters',
    QUERY,
    'a query string, such as audience=annalog&prompt=',
  );
  return {
    clientId: sources.text('annalog.oidc.client-id'),
    cliClientId: sources.text('annalog.oidc.cli-client-id'),
    redirectUrl,
    scopes: scopes.length > 0 ? scopes : undefined,
    parameters: Object.fromEntries(new URLSearchParams(parameters)),
  };
}

export function readTlsSettings(sources: SettingSources): TlsSettings | undefined {
  const [cert, key] = ['cert', 'key'].map((part) => readPem(sources, `annalog.tls.${part}-file`));
  if (cert === undefined && key === undefined) return undefined;
  if (!cert || !key) throw invalid("HTTPS needs both 'annalog.tls.cert-file' and 'annalog.tls.key-file', in PEM.");
  try {
    createSecureContext({ cert, key });
  } catch (error) {
    throw invalid(`The files for HTTPS must be a certificate and its unencrypted key, in PEM (${messageOf(error)}).`);
  }
  return { cert, key };
}
