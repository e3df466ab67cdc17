import { isHttpsOrLoopback } from '#domain';
import { discoverProvider } from '#server';

const REDISCOVER_MS = 10 * 60_000;

/** The identity provider's addresses that the console calls, as sources of a content security policy. */
export class ProviderAddresses {
  private discovered?: readonly string[];
  private dueAt = 0;

  constructor(private readonly issuer: string) {}

  /** Never waits, since the console must open while the provider is down. Until it has answered, its origin stands in. */
  sources(): readonly string[] {
    if (performance.now() >= this.dueAt) void this.discover();
    return this.discovered ?? [new URL(this.issuer).origin];
  }

  private async discover(): Promise<void> {
    this.dueAt = performance.now() + REDISCOVER_MS;
    try {
      const { token_endpoint = '', revocation_endpoint = '' } = await discoverProvider(this.issuer);
      const document = `${this.issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
      this.discovered = [document, token_endpoint, revocation_endpoint].filter(isHttpsOrLoopback).map(sourceOf);
    } catch {
      // The browser reads the same document, and tells the user what is wrong with it.
      this.dueAt = 0;
    }
  }
}

/** A source has no query, and these characters would end it or widen it. */
function sourceOf(address: string): string {
  const { origin, pathname } = new URL(address);
  return (origin + pathname).replace(/[;,*']/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
}
