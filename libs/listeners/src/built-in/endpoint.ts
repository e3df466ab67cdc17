import { unescape } from 'node:querystring';
import { messageOf, unavailable } from '#domain';
import type { ListenerOptions } from '../listener-options.js';

export function parseUrl(url: string | undefined, options: ListenerOptions, key = 'url'): URL {
  if (!url || !/^https?:\/\//i.test(url) || !URL.canParse(url)) throw options.wrong(key, 'an http:// or https:// URL');
  return new URL(url);
}

/** A hook's path and query are often its only secret, so errors name no more of the URL than its origin. */
export async function post(url: URL, body: string, given: Record<string, string>, signal: AbortSignal): Promise<void> {
  const { origin, pathname, search } = url;
  const headers = { ...credentialsIn(url), ...given };
  // A redirect would hand the event, with its signature or token, to a host that the operator never named.
  const request = { method: 'POST', headers, body, signal, redirect: 'manual' } as const;
  const response = await fetch(origin + pathname + search, request).catch((error: unknown) => {
    throw unavailable(`${origin} cannot be reached: ${messageOf((error as Error).cause ?? error)}`);
  });
  await response.body?.cancel();
  if (!response.ok) throw unavailable(`${origin} answered ${response.status}.`);
}

/** `fetch` refuses a URL with a user in it. */
function credentialsIn({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { authorization: `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}` };
}
