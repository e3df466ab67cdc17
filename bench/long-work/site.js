import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream';
import { promisify } from 'node:util';
import { endedChildrenTime, processorTime, threadsTime } from '../processes.js';
import { PROGRAM } from '../subjects/annalog.js';

export const HEAP_FLAG = '--max-old-space-size=512';

/** A server with the catalog `lake` and its database `sales`, behind a proxy that counts the requests of a case. */
export class Site {
  #requests = 0;
  #proxy = createServer((incoming, outgoing) => {
    this.#requests++;
    const { method, url: path, headers } = incoming;
    const forwarded = request({ host: '127.0.0.1', port: this.subject.port, method, path, headers }, (answer) => {
      pipeline(answer, outgoing.writeHead(answer.statusCode, answer.headers), () => undefined);
    });
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
  });

  /** @param {import('../subjects/annalog.js').Annalog} subject Its `fill` and `inBatches` are the quick way to prepare. */
  constructor(subject) {
    this.subject = subject;
    /** For a case's files. The CLI runs in it. */
    this.folder = subject.server.folder;
  }

  static async open(subject) {
    const site = new Site(subject);
    await once(site.#proxy.listen(0, '127.0.0.1'), 'listening');
    return site;
  }

  get url() {
    return `http://127.0.0.1:${this.#proxy.address().port}`;
  }

  /** The status and the text of the answer. */
  async send(method, path, body) {
    const headers = { authorization: `Bearer ${this.subject.token}`, 'content-type': 'application/json' };
    const sent = request(`${this.url}${path}`, { method, headers }).end(JSON.stringify(body));
    const [answer] = await once(sent, 'response');
    return { status: answer.statusCode, text: await text(answer) };
  }

  /** The decoded body. Any status but 200 is an error. */
  async json(method, path, body) {
    const { status, text } = await this.send(method, path, body);
    if (status !== 200) throw new Error(`${method} ${path} answered ${status}: ${text.slice(0, 1000)}`);
    return JSON.parse(text);
  }

  /** Runs `annalog` in the same heap as the server, and returns what it printed. Another status is an error. */
  async cli(args, { status = 0, nodeFlags = [] } = {}) {
    const env = { ...process.env, ANNALOG_URL: this.url, ANNALOG_TOKEN: this.subject.token };
    const options = { cwd: this.folder, env, maxBuffer: Infinity };
    const running = promisify(execFile)(process.execPath, [HEAP_FLAG, ...nodeFlags, PROGRAM, ...args], options);
    const { code = 0, stdout, stderr } = await running.catch((error) => error);
    if (code !== status) throw new Error(`annalog ${args[0]} ended with ${code}: ${stderr.slice(-1000)}`);
    return stdout;
  }

  /** So far. Times are seconds of processor time. */
  spent() {
    const { server, database } = this.subject;
    return {
      server: threadsTime(server.pid) / 1e6,
      postgres: processorTime(database?.pid) / 1e6,
      cli: endedChildrenTime() / 1e6,
      requests: this.#requests,
    };
  }

  async close() {
    this.#proxy.close().closeAllConnections();
    await this.subject.remove();
  }
}
