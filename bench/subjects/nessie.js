import { randomUUID } from 'node:crypto';
import { URL } from 'node:url';
import { fromCondaForge } from '../../scripts/stack/conda-forge.js';
import { freePorts, LocalServer } from '../../scripts/stack/local-server.js';
import { classpathOf, JAVA_ADVICE } from '../../scripts/stack/maven.js';
import { HttpConnection } from '../http-connection.js';
import { BATCH_SIZE, checkTable, COLUMN_COUNT, DATABASE, tableName, tableOf, VERSION } from '../table.js';
import { Subject } from './subject.js';

const RUNNER = 'org.projectnessie.nessie:nessie-quarkus:0.99.0:runner';
const TREES = '/api/v2/trees';
const MAIN = 'main';

/** A real Nessie on Postgres. It has no Flink tables, so each is a view whose text is the JSON that Annalog is sent. */
export class Nessie extends Subject {
  #port;
  /** The hashes of the batches' commits, in order. A batch's place here stands for its time. */
  #hashes;
  #contentIds = [];

  constructor({ server, database, port }) {
    const hashes = [];
    super({ name: 'Nessie', server, database, connect: () => new NessieClient(port, hashes) });
    this.#port = port;
    this.#hashes = hashes;
  }

  static async start(database) {
    const java = await fromCondaForge('openjdk=21', 'java');
    if (!java) throw new Error('Nessie needs Java 21. Put micromamba on PATH, or leave "nessie" out of --subjects.');
    const server = new LocalServer({
      name: 'Nessie',
      advice: JAVA_ADVICE,
      ready: /Listening on/,
      stopSignal: 'SIGKILL',
    });
    const [port, managementPort] = await freePorts(2);
    const { host, pathname, username, password } = new URL(database.url);
    const settings = {
      'quarkus.http.host': '127.0.0.1',
      'quarkus.http.port': port,
      'quarkus.http.access-log.enabled': false,
      'quarkus.management.host': '127.0.0.1',
      'quarkus.management.port': managementPort,
      'quarkus.otel.sdk.disabled': true,
      'quarkus.datasource.postgresql.jdbc.url': `jdbc:postgresql://${host}${pathname}`,
      'quarkus.datasource.postgresql.username': username,
      'quarkus.datasource.postgresql.password': password,
      'nessie.version.store.type': 'JDBC2',
      'nessie.version.store.persist.jdbc.datasource': 'postgresql',
      // It spares each read a query. Nessie allows it for one node, or for nodes that tell each other of commits.
      'nessie.version.store.persist.reference-cache-ttl': 'PT1H',
      // A commit that keeps losing the race for its branch is to be slow, and not to fail.
      'nessie.version.store.persist.commit-timeout-millis': 120_000,
    };
    const properties = Object.entries(settings).map(([key, value]) => `-D${key}=${value}`);
    const jar = await classpathOf(server, 'Nessie', [RUNNER], { transitive: false });
    server.command = [java, '-Xmx2g', '-XX:+UseParallelGC', ...properties, '-jar', jar];
    await server.start();

    const nessie = new Nessie({ server, database, port });
    const [client] = await nessie.clients(1);
    const elements = [DATABASE];
    await client.commit([{ type: 'PUT', key: { elements }, content: { type: 'NAMESPACE', elements } }]);
    return nessie;
  }

  /** The same server, where clients do not race for one branch, and so do not see each other's tables. */
  withBranches() {
    const { server, database } = this;
    const connect = () => new BranchClient(this.#port);
    const branched = new Subject({ name: 'Nessie, a branch for each client', server, database, connect });
    // Its branches begin with the tables of the main one, so it numbers its own from far beyond those.
    return Object.assign(branched, { tableCount: 1e9 });
  }

  /** For a server that has no tables yet. */
  fill(count) {
    this.tableCount = count;
    return this.#putAll();
  }

  /** Gives every table the next version. */
  alterAll() {
    this.version++;
    return this.#putAll();
  }

  settle() {
    return this.database.settle();
  }

  async #putAll() {
    const [client] = await this.clients(1);
    const times = [];
    for (let first = 0; first < this.tableCount; first += BATCH_SIZE) {
      const indexes = Array.from({ length: Math.min(BATCH_SIZE, this.tableCount - first) }, (_, at) => first + at);
      const puts = indexes.map((index) => put(index, this.version, this.#contentIds[index]));
      const { targetBranch, addedContents } = await client.commit(puts);
      for (const { key, contentId } of addedContents ?? [])
        this.#contentIds[Number(/\d+/.exec(key.elements[1]))] = contentId;
      times.push(this.#hashes.push(targetBranch.hash) - 1);
    }
    return times;
  }
}

class NessieClient extends HttpConnection {
  branch = MAIN;
  /** The last that this client has seen of its branch. */
  #head;
  #hashes;

  constructor(port, hashes) {
    super(port);
    this.#hashes = hashes;
  }

  async ping() {
    this.#head = (await this.json('GET', `${TREES}/${this.branch}`)).reference.hash;
    return this.#head;
  }

  create(index) {
    return this.commit([put(index, 0)]);
  }

  /** An alter replaces the whole content, so every client must get it first. */
  async alter(index, version) {
    const { content, effectiveReference } = await this.lookup(index);
    await this.commit([put(index, version, content.id)], effectiveReference.hash).catch((error) => {
      // While commits race, its cache of references can give an older head, and so an older content.
      if (!error.message.includes('REFERENCE_CONFLICT')) throw error;
      return this.alter(index, version);
    });
  }

  /** The past is named by a commit's hash, which is Nessie's quickest way. For a time it would walk the log. */
  async lookup(index, version, asOf) {
    const reference = asOf === undefined ? this.branch : `${this.branch}@${this.#hashes[asOf]}`;
    const answer = await this.json('GET', `${TREES}/${reference}/contents/${DATABASE}.${tableName(index)}`);
    const { name, columns, options } = JSON.parse(answer.content.sqlText);
    checkTable({ name, lastColumn: columns[COLUMN_COUNT - 1]?.name, version: options[VERSION] }, index, version);
    return answer;
  }

  confirm(index, version) {
    return this.lookup(index, version);
  }

  async commit(operations, expected = this.#head) {
    const path = `${TREES}/${this.branch}@${expected}/history/commit`;
    const answer = await this.json('POST', path, { commitMeta: { message: 'A change' }, operations });
    this.#head = answer.targetBranch.hash;
    return answer;
  }
}

class BranchClient extends NessieClient {
  #lastCreated;

  async ping() {
    const hash = await super.ping();
    if (this.branch !== MAIN) return;
    this.branch = `client-${randomUUID()}`;
    await this.json('POST', `${TREES}?name=${this.branch}&type=BRANCH`, { type: 'BRANCH', name: MAIN, hash });
  }

  create(index) {
    this.#lastCreated = index;
    return super.create(index);
  }

  confirm() {
    return this.lookup(this.#lastCreated, 0);
  }
}

function put(index, version, id) {
  const sqlText = JSON.stringify(tableOf(index, version));
  const content = {
    type: 'ICEBERG_VIEW',
    id,
    metadataLocation: 'none',
    versionId: 1,
    schemaId: 1,
    dialect: 'flink',
    sqlText,
  };
  return { type: 'PUT', key: { elements: [DATABASE, tableName(index)] }, content };
}
