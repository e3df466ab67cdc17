import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { invalid, isLoopbackRedirect, messageOf, unavailable } from '#domain';

const WAIT_MINUTES = 10;

const HEADERS = {
  'content-type': 'text/plain; charset=utf-8',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
  connection: 'close',
};

/** Where the identity provider sends the browser back to, on this machine (RFC 8252). */
export class LoopbackRedirect {
  private constructor(
    private readonly server: Server,
    readonly url: string,
  ) {}

  /** With no port here or in the URL, it takes a free one. */
  static async listen(address: string, port?: number): Promise<LoopbackRedirect> {
    if (!isLoopbackRedirect(address)) throw invalid(`The server's redirect URL ${address} is not on loopback.`);
    const url = new URL(address);
    const host = url.hostname === 'localhost' ? '127.0.0.1' : url.hostname.replace(/[[\]]/g, '');
    const server = createServer().listen(port ?? Number(url.port), host);
    await once(server, 'listening').catch((error: unknown) => {
      throw unavailable(`The port for the identity provider's answer cannot be opened (${messageOf(error)}).`, error);
    });
    url.port = String((server.address() as AddressInfo).port);
    return new LoopbackRedirect(server, url.href);
  }

  /** Waits for the answer that has this `state`, and shows the browser how `finish` ends. Any other request is turned away. */
  receive<T>(state: string, finish: (answer: URLSearchParams) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const late = `The browser did not come back in ${WAIT_MINUTES} minutes. The identity provider must allow the redirect to ${this.url}.`;
      const timer = setTimeout(() => reject(unavailable(late)), WAIT_MINUTES * 60_000).unref();
      let outcome: Promise<T> | undefined;
      this.server.on('request', (request, response) => {
        const answer = new URLSearchParams(request.url?.replace(/^[^?]*/, ''));
        if (answer.get('state') !== state) {
          response.writeHead(400, HEADERS).end('This is not the answer that "annalog login" is waiting for.');
          return;
        }
        clearTimeout(timer);
        // A browser may ask twice, and a code works once.
        const finishing = (outcome ??= finish(answer));
        response.on('close', () => resolve(finishing));
        finishing.then(
          () => response.writeHead(200, HEADERS).end('You are signed in to Annalog. You can close this tab.'),
          (error: unknown) =>
            response.writeHead(400, HEADERS).end(`You are not signed in to Annalog. ${messageOf(error)}`),
        );
      });
    });
  }

  close(): void {
    this.server.close().closeAllConnections();
  }
}
