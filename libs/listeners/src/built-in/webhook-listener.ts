import { createHmac } from 'node:crypto';
import { unescape } from 'node:querystring';
import {
  abbreviate,
  type CatalogModificationListener,
  type CatalogModificationListenerFactory,
  type FeedEvent,
  messageOf,
  unavailable,
} from '#domain';
import { ListenerOptions } from '../listener-options.js';
import { summaryOf } from '../summary.js';

const LONGEST_CHAT_LINE = 1000;

const FORMATS = {
  cloudevent: { type: 'application/cloudevents+json', content: (event: FeedEvent): object => event },
  slack: { type: 'application/json', content: chatMessageOf },
};

/** Posts each event to a URL. */
export const webhookListenerFactory: CatalogModificationListenerFactory = {
  factoryIdentifier: 'webhook',

  createListener({ name, options: given }) {
    const options = new ListenerOptions(name, given);
    const url = options.text('url') ?? '';
    const webhook = { secret: options.text('secret'), format: options.choice('format', ['cloudevent', 'slack']) };
    options.refuseRest();
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) throw options.wrong('url', 'an http:// or https:// URL');
    return new Webhook(new URL(url), FORMATS[webhook.format], webhook.secret);
  },
};

/** A hook's path and query are often its only secret, so errors name no more of the URL than its origin. */
class Webhook implements CatalogModificationListener {
  constructor(
    private readonly url: URL,
    private readonly format: (typeof FORMATS)[keyof typeof FORMATS],
    private readonly secret: string | undefined,
  ) {}

  async onEvent(event: FeedEvent, { signal }: { signal: AbortSignal }): Promise<void> {
    const { origin, pathname, search } = this.url;
    const body = JSON.stringify(this.format.content(event));
    const headers = { 'content-type': this.format.type, ...this.credentials(), ...this.signatureOf(body) };
    // A redirect would hand the event, signed, to a host that the operator never named.
    const request = { method: 'POST', headers, body, signal, redirect: 'manual' } as const;
    const response = await fetch(origin + pathname + search, request).catch((error: unknown) => {
      throw unavailable(`${origin} cannot be reached: ${messageOf((error as Error).cause ?? error)}`);
    });
    await response.body?.cancel();
    if (!response.ok) throw unavailable(`${origin} answered ${response.status}.`);
  }

  /** `fetch` refuses a URL with a user in it. */
  private credentials(): Record<string, string> {
    const { username, password } = this.url;
    if (!username && !password) return {};
    return { authorization: `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}` };
  }

  /** The time is signed too, so that a receiver can refuse a replay. */
  private signatureOf(body: string): Record<string, string> {
    if (this.secret === undefined) return {};
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac('sha256', this.secret).update(`${timestamp}.${body}`).digest('hex');
    return { 'annalog-timestamp': timestamp, 'annalog-signature': `sha256=${signature}` };
  }
}

/** Names and messages are anyone's. Unescaped, `<!channel>` would page everybody, and `<url|text>` would hide a link. */
function chatMessageOf(event: FeedEvent): object {
  const lines = [summaryOf(event), event.data.message ?? '', event.data.statement ?? ''].filter(Boolean);
  const text = lines.map((line) => abbreviate(line, LONGEST_CHAT_LINE).replace(/\s+/g, ' ')).join('\n');
  return { text: text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'), mrkdwn: false };
}
