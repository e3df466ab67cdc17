import {
  type AccessHistoryEntry,
  allPages,
  type Grant,
  type IssuedToken,
  type ListedSecret,
  type ListedToken,
  type NewToken,
  type OperatorKeys,
  type Permission,
  type RevealedSecret,
  type Scope,
  type SecretUsage,
  type Self,
} from '#domain';
import type { Connection } from './connection.js';
import { route, ROUTES } from './routes.js';

/** A server's tokens, grants and named secrets. */
export class RemoteAccess {
  constructor(private readonly connection: Connection) {}

  whoami(): Promise<Self> {
    return this.connection.call(ROUTES.whoami);
  }

  secretPolicy(): Promise<OperatorKeys> {
    return this.connection.call(ROUTES.secretPolicy);
  }

  createToken(token: NewToken): Promise<IssuedToken> {
    return this.connection.call({ method: 'POST', path: '/v1/tokens', body: token });
  }

  tokens(): Promise<ListedToken[]> {
    return this.list('/v1/tokens');
  }

  async revokeToken(name: string): Promise<void> {
    await this.connection.call({ method: 'DELETE', path: route`/v1/tokens/${name}` });
  }

  async grant(grantee: string, grants: readonly Permission[]): Promise<void> {
    await this.connection.call({ method: 'POST', path: '/v1/grants', body: { grantee, grants } });
  }

  async revoke(grantee: string, grants: readonly Permission[]): Promise<void> {
    await this.connection.call({ method: 'POST', path: '/v1/grants/revoke', body: { grantee, grants } });
  }

  grants(): Promise<Grant[]> {
    return this.list('/v1/grants');
  }

  history(): Promise<AccessHistoryEntry[]> {
    return this.list('/v1/grants/history');
  }

  async setSecret(name: string, value: string, scope?: Scope): Promise<void> {
    await this.connection.call({ method: 'PUT', path: route`/v1/secrets/${name}`, body: { value, scope } });
  }

  secrets(): Promise<ListedSecret[]> {
    return this.list('/v1/secrets');
  }

  revealSecret(name: string): Promise<RevealedSecret> {
    return this.connection.call({ path: route`/v1/secrets/${name}`, query: { secrets: 'reveal' } });
  }

  usages(secret: string): Promise<SecretUsage[]> {
    return this.list(route`/v1/secrets/${secret}/usages`);
  }

  async removeSecret(name: string): Promise<void> {
    await this.connection.call({ method: 'DELETE', path: route`/v1/secrets/${name}` });
  }

  private list<Item>(path: string): Promise<Item[]> {
    return allPages(({ pageToken }) => this.connection.call({ path, query: { pageToken } }));
  }
}
