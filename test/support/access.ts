import { parsePermission } from '#domain';
import type { Environment } from './program.js';
import { apiAt, startServer } from './server.js';

export const ADMIN_TOKEN = 'the-admin-token';

export type Api = ReturnType<typeof apiAt>;

export const grants = (...texts: string[]) => texts.map((text) => parsePermission(text)!);

export async function startProtected(settings: Environment = {}) {
  const server = await startServer({ ANNALOG_ADMIN_TOKEN: ADMIN_TOKEN, ...settings });
  return { server, ...accessAt(server.url) };
}

let tokens = 0;

export function accessAt(url: string) {
  const admin = apiAt(url, ADMIN_TOKEN);
  return {
    admin,
    /** The API as a new token sees it, whose grants are written as in `write:prod.payments`. */
    holderOf: async (...texts: string[]) => {
      const name = `job-${++tokens}`;
      const { token } = (await admin.request('POST', '/v1/tokens', { name, grants: grants(...texts) })).body;
      return { ...apiAt(url, token), name, token: token as string };
    },
  };
}

/** Why a script is refused, as its code and detail, or else `accepted`. */
export async function outcomeOf(api: Api, sql: string, options: object = {}) {
  const { status, body } = await api.request('POST', '/v1/sql', { sql, ...options });
  return status === 200 ? 'accepted' : `${body.code}: ${body.detail}`;
}

/** Reads a live feed up to a text, or without one to its end. */
export async function openFeed(url: string, token: string) {
  const response = await fetch(url, { headers: { accept: 'text/event-stream', authorization: `Bearer ${token}` } });
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';
  return {
    status: response.status,
    async readUntil(wanted?: string) {
      while (wanted === undefined || !text.includes(wanted)) {
        const { done, value } = await reader.read();
        if (done) break;
        text += value;
      }
      return text;
    },
  };
}

/** The items of each page of a list. `path` must have a query. */
export async function pagesOf(api: Api, path: string) {
  const pages = [];
  for (let token = ''; ;) {
    const { items, nextPageToken } = await api.get(path + token);
    pages.push(items);
    if (!nextPageToken) return pages;
    token = `&pageToken=${nextPageToken}`;
  }
}
