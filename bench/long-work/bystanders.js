import { once } from 'node:events';
import { URL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { CATALOG } from '../subjects/annalog-client.js';

const PROGRAM = new URL('../programs/bystanders.js', import.meta.url);

export const OTHER_CATALOG = 'aside';
/** In both catalogs. It holds the one table `probe`, which a case that lists a whole catalog will meet. */
export const BYSTANDERS_DATABASE = 'aside';

/** Callers that read and write beside the work. They have a thread of their own, which the work cannot hold up. */
export class Bystanders {
  #worker;

  constructor(workerData) {
    this.#worker = new Worker(PROGRAM, { workerData });
  }

  static async prepare(site, { isOnlyWriter }) {
    await site.json('POST', '/v1/catalogs', { name: OTHER_CATALOG, options: { type: 'annalog' } });
    const callers = [];
    for (const [catalog, where] of [
      [OTHER_CATALOG, 'otherCatalog'],
      [CATALOG, 'sameCatalog'],
    ]) {
      const databases = `/v1/catalogs/${catalog}/databases`;
      const tables = `${databases}/${BYSTANDERS_DATABASE}/tables`;
      await site.json('POST', databases, { name: BYSTANDERS_DATABASE });
      await site.json('POST', tables, { name: 'probe', columns: [{ name: 'id', type: 'INT' }] });
      callers.push({ where, does: 'read', path: `${tables}/probe` });
      if (catalog !== CATALOG || !isOnlyWriter) callers.push({ where, does: 'write', path: `${tables}/probe` });
    }
    const { port, token, server } = site.subject;
    const bystanders = new Bystanders({ port, token, pid: server.pid, callers });
    await once(bystanders.#worker, 'message');
    return bystanders;
  }

  /** Returns once each caller has been answered, so that no wait includes a first load. */
  start() {
    return this.#ask('start');
  }

  /** The longest waits, in seconds of the processor time of the server's thread, and how many requests were refused. */
  stop() {
    return this.#ask('stop');
  }

  close() {
    return this.#worker.terminate();
  }

  async #ask(message) {
    this.#worker.postMessage(message);
    const [answer] = await once(this.#worker, 'message');
    return answer;
  }
}
