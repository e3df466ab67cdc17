/**
 * What is measured. `connect` makes a client with one connection, which has `ping`, `close`, and whichever of `create`,
 * `alter`, `lookup` and `confirm` the subject is timed on.
 */
export class Subject {
  /** The tables that it holds are those numbered below this. */
  tableCount = 0;
  /** The last that any of its tables was given. */
  version = 0;
  #connect;
  #clients = [];
  #isRemoved = false;

  constructor({ name, server, database, connect }) {
    this.name = name;
    this.server = server;
    this.database = database;
    this.#connect = connect;
  }

  /** Each is connected and has been answered, so that no round times a handshake. */
  async clients(count) {
    const clients = this.coldClients(count);
    await Promise.all(clients.map((client) => client.ping()));
    return clients;
  }

  coldClients(count) {
    while (this.#clients.length < count) this.#clients.push(this.#connect());
    return this.#clients.slice(0, count);
  }

  start() {
    return this.server.start();
  }

  async stop() {
    await Promise.all(this.#clients.splice(0).map((client) => client.close()));
    await this.server?.stop();
  }

  async restart() {
    await this.stop();
    await this.start();
  }

  async remove() {
    if (this.#isRemoved) return;
    this.#isRemoved = true;
    await this.stop();
    await this.server?.remove();
    await this.database?.drop();
  }
}
