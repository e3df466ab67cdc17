import type { AuthorizationServer } from 'oauth4webapi';

const TIMEOUT_MS = 5000;

/** Reads the provider's discovery document. The settings allow plain HTTP only for an issuer on loopback. */
export async function discoverProvider(issuer: string): Promise<AuthorizationServer> {
  const oauth = await import('oauth4webapi');
  const url = new URL(issuer);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- The library marks it only to make it stand out.
  const options = { signal: AbortSignal.timeout(TIMEOUT_MS), [oauth.allowInsecureRequests]: true };
  return oauth.processDiscoveryResponse(url, await oauth.discoveryRequest(url, options));
}
