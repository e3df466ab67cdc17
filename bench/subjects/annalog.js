import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { fileURLToPath, URL } from 'node:url';
import { freePorts, LocalServer } from '../../scripts/stack/local-server.js';
import { forEachIndex } from '../rounds.js';
import { BATCH_SIZE, DATABASE, tableName, tableOf } from '../table.js';
import { AnnalogClient, CATALOG, CATALOG_PATH, settingVersion } from './annalog-client.js';
import { Subject } from './subject.js';

export const PROGRAM = fileURLToPath(new URL('../../dist/apps/cli/src/main.js', import.meta.url));
const PEAK_MEMORY = new URL('../programs/peak-memory.js', import.meta.url).href;

/** The flags that `npm start` gives Node, which keep the server's heap small. */
const START_FLAGS = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
).scripts.start.match(/--\S+/g);

const BATCH_CLIENTS = 8;

export const pathOf = (index) => ({ database: DATABASE, name: tableName(index) });

/** `annalog serve` with its default settings and authentication on. It is embedded unless it is given a database. */
export class Annalog extends Subject {
  #nodeFlags;

  constructor({ server, database, port, token, nodeFlags }) {
    const name = database ? 'Annalog on Postgres' : 'Annalog embedded';
    super({ name, server, database, connect: () => new AnnalogClient(port, token) });
    this.port = port;
    this.token = token;
    this.#nodeFlags = nodeFlags;
  }

  static async start({ database, settings, nodeFlags }) {
    const server = new LocalServer({ name: 'Bench', ready: /Annalog is listening/, stopSignal: 'SIGTERM' });
    const [port] = await freePorts(1);
    const token = randomUUID();
    const all = {
      'annalog.port': port,
      'annalog.admin-token': token,
      'annalog.secret-key': randomUUID(),
      'annalog.limits.requests-per-second': 1_000_000,
      ...(database && { 'annalog.event-log-url': database.url, 'annalog.read-model-url': database.url }),
      ...settings,
    };
    writeFileSync(join(server.folder, 'annalog.yaml'), JSON.stringify(all));
    // Its log goes to a file. Reading a line for each write would slow the client.
    const logged = ['sh', '-c', 'exec "$@" 2>server.log', 'sh'];
    const node = [process.execPath, ...START_FLAGS, ...nodeFlags];
    server.command = [...logged, ...node, PROGRAM, 'serve', '--config', 'annalog.yaml'];

    const annalog = new Annalog({ server, database, port, token, nodeFlags });
    await annalog.start();
    const [client] = await annalog.clients(1);
    await client.commit('POST', '/v1/catalogs', { name: CATALOG, options: { type: 'annalog' } });
    await client.commit('POST', `${CATALOG_PATH}/databases`, { name: DATABASE });
    return annalog;
  }

  async start() {
    try {
      await super.start();
    } catch (cause) {
      throw new Error(`Annalog did not start.\n${this.readFile('server.log')}`, { cause });
    }
  }

  /** The same server, as it is to the holder of a named token that may only read one database. */
  async withNamedToken() {
    const [admin] = await this.clients(1);
    const grants = [{ right: 'read', catalog: CATALOG, database: DATABASE }];
    const { token } = await admin.json('POST', '/v1/tokens', { name: `reader-${randomUUID()}`, grants });
    const connect = () => new AnnalogClient(this.port, token);
    return new Subject({ name: `${this.name}, named token`, server: this.server, database: this.database, connect });
  }

  /** Commits `commandOf(index)` for each index below `count`. It returns each batch's time, in epoch milliseconds. */
  async inBatches(count, commandOf) {
    const times = [];
    const batches = { count: Math.ceil(count / BATCH_SIZE), clients: BATCH_CLIENTS };
    await forEachIndex(this, batches, async (client, batch) => {
      const first = batch * BATCH_SIZE;
      const commands = Array.from({ length: Math.min(BATCH_SIZE, count - first) }, (_, at) => commandOf(first + at));
      const { timestamp } = await client.commit('POST', `${CATALOG_PATH}/batch`, { commands });
      times[batch] = Date.parse(timestamp);
      // The projection must not fall so far behind that a strong read gives up.
      if (batch % BATCH_CLIENTS === 0) await client.awaitProjection();
    });
    return times;
  }

  /** For a server that has no tables yet. */
  fill(count) {
    this.tableCount = count;
    return this.inBatches(count, (index) => ({ type: 'CreateTable', path: pathOf(index), table: tableOf(index) }));
  }

  /** Gives every table the next version. */
  alterAll() {
    const alteration = settingVersion(++this.version);
    return this.inBatches(this.tableCount, (index) => ({ type: 'AlterTable', path: pathOf(index), alteration }));
  }

  async awaitProjection() {
    const [client] = await this.clients(1);
    await client.awaitProjection();
  }

  async settle() {
    await this.awaitProjection();
    await this.database?.settle();
  }

  async eventCount() {
    const [client] = await this.clients(1);
    return (await client.json('GET', `${CATALOG_PATH}/revision`)).revision + 1;
  }

  /** Runs `annalog rebuild` while the server is stopped. The time is the whole command's. */
  async rebuild() {
    const command = [...this.#nodeFlags, '--import', PEAK_MEMORY, PROGRAM, 'rebuild', '--config', 'annalog.yaml'];
    const started = performance.now();
    await this.server.prepare(process.execPath, command);
    return { seconds: (performance.now() - started) / 1000, peakMiB: Number(this.readFile('peak-memory')) };
  }

  readFile(name) {
    return readFileSync(join(this.server.folder, name), 'utf8');
  }
}
