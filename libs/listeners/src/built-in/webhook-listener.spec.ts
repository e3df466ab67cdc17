import { createHmac } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import type { FeedEvent, Options } from '#domain';
import { silent } from '../../../../test/support/node.js';
import { startReceiver } from '../../../../test/support/receiver.js';
import { webhookListenerFactory } from './webhook-listener.js';

const renamed = {
  id: 'lake/7',
  type: 'annalog.TableRenamed',
  data: {
    catalog: 'lake',
    commitRevision: 8,
    principal: 'ci',
    onBehalfOf: '<@ada>',
    kind: 'VIEW',
    from: { database: 'sales', name: 'été' },
    to: { database: 'sales', name: '<!channel>' },
    message: 'R&D\n<https://example.com|click>',
  },
} as FeedEvent;

async function post(options: Options, event = renamed) {
  const context = { name: 'hook', options, configuration: {}, logger: silent };
  const listener = await webhookListenerFactory.createListener(context);
  await listener.onEvent(event, { signal: new AbortController().signal });
}

describe('the webhook', () => {
  it('posts the CloudEvent, signed together with the time', async () => {
    const { url, posts } = await startReceiver();
    await post({ url: `${url.replace('//', '//ci:p%40ss@')}/hook?a=1`, secret: 'shared' });

    const { path, headers, body } = posts[0]!;
    const timestamp = Number(headers['annalog-timestamp']);
    expect([path, JSON.parse(body)]).toEqual(['/hook?a=1', renamed]);
    expect(Math.abs(timestamp - Date.now() / 1000)).toBeLessThan(60);
    expect(headers).toMatchObject({
      'content-type': 'application/cloudevents+json',
      authorization: `Basic ${btoa('ci:p@ss')}`,
      'annalog-signature': `sha256=${createHmac('sha256', 'shared').update(`${timestamp}.${body}`).digest('hex')}`,
    });
  });

  it("writes a chat message in which users' text is only text", async () => {
    const { url, events } = await startReceiver();
    await post({ url, format: 'slack' });
    const text =
      'ci for &lt;@ada&gt; (unverified) renamed view lake.sales.été to &lt;!channel&gt;\nR&amp;D &lt;https://example.com|click&gt;';
    expect(events('/')).toEqual([{ text, mrkdwn: false }]);
  });

  it("links to the event's commit in the console, and to nothing for a notice", async () => {
    const { url, events } = await startReceiver();
    const options = { url, 'console-url': 'https://ci:hunter2@annalog.example/behind/a/proxy' };
    await post(options);
    await post({ ...options, format: 'slack' });
    await post(options, { ...renamed, data: { ...renamed.data, notice: true } } as FeedEvent);
    const [event, chat, notice] = events('/');
    const link = 'https://annalog.example/behind/a/proxy/?catalog=lake&tab=history&to=8';
    expect(event).toEqual({ ...renamed, link });
    expect(chat.text.split('\n')[1]).toBe(link.replaceAll('&', '&amp;'));
    expect(notice).not.toHaveProperty('link');
  });

  it.each([307, 404, 500])("fails on a %i, goes nowhere else, and names only the URL's origin", async (status) => {
    const { url, posts } = await startReceiver(() => status);
    await expect(post({ url: `${url}/T0/hunter2` })).rejects.toMatchObject({ message: `${url} answered ${status}.` });
    expect(posts).toHaveLength(1);
  });

  it.each<[Options, RegExp]>([
    [{}, /'annalog.listeners.hook.url' must be/],
    [{ url: 'ftp://hunter2' }, /must be an http:\/\/ or https:\/\/ URL\.$/],
    [{ uri: 'x' }, /no setting 'annalog.listeners.hook.uri'.* url, secret, format/],
    [{ url: 'http://127.0.0.1', 'console-url': 'annalog' }, /hook.console-url' must be an http/],
    [{ format: 'xml' }, /one of cloudevent, slack/],
  ])('refuses the options %j', (options, message) => expect(post(options)).rejects.toThrow(message));
});
