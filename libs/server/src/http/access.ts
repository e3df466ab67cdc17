import type { FastifyRequest } from 'fastify';
import { AnnalogError, ANONYMOUS, invalid, isLoopback, SHARED_TOKEN_PARAMETER } from '#domain';
import type { Authenticator } from '../access/authenticator.js';
import { onBehalfOfIn } from '../access/on-behalf-of.js';
import { needsOfRoute, OPEN_ROUTES, rememberCaller } from '../access/route-access.js';
import type { Settings } from '../settings/settings.js';

/** Decides who may call. It runs before a request's body is read. */
export class Access {
  private readonly needsToken: boolean;
  private readonly loopbackOnly: boolean;

  constructor(
    { adminToken, allowUnauthenticated, host }: Settings,
    private readonly authenticator: Authenticator,
  ) {
    this.needsToken = adminToken !== undefined;
    this.loopbackOnly = !this.needsToken && !allowUnauthenticated;
    if (this.loopbackOnly && !isLoopback(host)) {
      throw invalid(
        `Without authentication, anyone who can reach ${host} could read every secret. ` +
          'Set ANNALOG_ADMIN_TOKEN, or pass --allow-unauthenticated if the network is trusted.',
      );
    }
  }

  async admit(request: FastifyRequest): Promise<void> {
    if (OPEN_ROUTES.includes(request.routeOptions.url ?? '')) return;
    if (!this.needsToken) this.checkSite(request);
    const token = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    const holder = await this.authenticator.identify(token);
    // Without authentication, any text would pass for a token of one's own.
    const isShared = takeSharedToken(request) && holder.principal !== ANONYMOUS;
    const rights = isShared ? holder.rights.shared() : holder.rights;
    const caller = { requestId: request.id, onBehalfOf: onBehalfOfIn(request), ...holder, rights };
    rememberCaller(request, caller);
    for (const need of needsOfRoute(request)) caller.rights.require(need);
  }

  /** With no token to stop it, a page of any site could call a local server, directly or by rebinding its DNS name. */
  private checkSite({ headers: { origin }, host, hostname }: FastifyRequest): void {
    if (origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`) {
      throw new AnnalogError('forbidden', "Requests from other sites' pages are refused.");
    }
    if (this.loopbackOnly && !isLoopback(hostname)) {
      throw new AnnalogError('forbidden', 'Without authentication, this server answers only to a loopback Host name.');
    }
  }
}

/** Every route takes the parameter, so it is taken out before a route checks its own. */
function takeSharedToken(request: FastifyRequest): boolean {
  const query = request.query as Record<string, unknown>;
  return query[SHARED_TOKEN_PARAMETER] === 'true' && Reflect.deleteProperty(query, SHARED_TOKEN_PARAMETER);
}
