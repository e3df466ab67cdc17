import { createHmac } from 'node:crypto';
import { type CatalogModificationListener, type CatalogModificationListenerFactory, type FeedEvent } from '#domain';
import { ListenerOptions } from '../listener-options.js';
import { chatMessageOf } from './chat-message.js';
import { consoleLinkTo } from './console-link.js';
import { parseUrl, post } from './endpoint.js';

const FORMATS = {
  cloudevent: {
    type: 'application/cloudevents+json',
    content: (event: FeedEvent, link?: string): object => ({ ...event, link }),
  },
  slack: { type: 'application/json', content: chatMessageOf },
};

/** Posts each event to a URL. */
export const webhookListenerFactory: CatalogModificationListenerFactory = {
  factoryIdentifier: 'webhook',

  createListener({ name, options: given }) {
    const options = new ListenerOptions(name, given);
    const url = options.text('url');
    const webhook = { secret: options.text('secret'), format: options.choice('format', ['cloudevent', 'slack']) };
    const consoleText = options.text('console-url');
    options.refuseRest();
    const consoleUrl = consoleText === undefined ? undefined : parseUrl(consoleText, options, 'console-url');
    return new Webhook(parseUrl(url, options), FORMATS[webhook.format], webhook.secret, consoleUrl);
  },
};

class Webhook implements CatalogModificationListener {
  constructor(
    private readonly url: URL,
    private readonly format: (typeof FORMATS)[keyof typeof FORMATS],
    private readonly secret: string | undefined,
    private readonly consoleUrl: URL | undefined,
  ) {}

  onEvent(event: FeedEvent, { signal }: { signal: AbortSignal }): Promise<void> {
    const body = JSON.stringify(this.format.content(event, this.consoleUrl && consoleLinkTo(event, this.consoleUrl)));
    return post(this.url, body, { 'content-type': this.format.type, ...this.signatureOf(body) }, signal);
  }

  /** The time is signed too, so that a receiver can refuse a replay. */
  private signatureOf(body: string): Record<string, string> {
    if (this.secret === undefined) return {};
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac('sha256', this.secret).update(`${timestamp}.${body}`).digest('hex');
    return { 'annalog-timestamp': timestamp, 'annalog-signature': `sha256=${signature}` };
  }
}
