import { Annalog } from './subjects/annalog.js';
import { Hive } from './subjects/hive.js';
import { Nessie } from './subjects/nessie.js';
import { Postgres } from './subjects/postgres.js';

/** The options of a run, its one Postgres, and the subjects of the stage at hand. */
export class Lab {
  #shared = new Map();
  #subjects = [];

  constructor(options, postgres) {
    this.options = options;
    this.postgres = postgres;
    /** Where Annalog keeps its data in the groups that measure it only one way. */
    this.way = this.has('embedded') && !this.has('postgres') ? 'embedded' : 'postgres';
  }

  static async open(options) {
    const embeddedOnly = options.subjects.every((name) => name === 'embedded');
    return new Lab(options, embeddedOnly ? undefined : await Postgres.start());
  }

  has(subject) {
    return this.options.subjects.includes(subject);
  }

  /** A full-size count at this run's scale. */
  scaled(count) {
    return Math.ceil(count * this.options.scale);
  }

  /** What several groups of a stage need is made for the first that asks. */
  shared(name, make) {
    if (!this.#shared.has(name)) this.#shared.set(name, make());
    return this.#shared.get(name);
  }

  async annalog({ way = this.way, settings, nodeFlags = [] } = {}) {
    const database = way === 'postgres' ? await this.postgres.newDatabase() : undefined;
    return this.keep(await Annalog.start({ database, settings, nodeFlags: [...nodeFlags, ...this.options.nodeFlags] }));
  }

  async hive() {
    return this.keep(await Hive.start(await this.postgres.newDatabase()));
  }

  async nessie() {
    return this.keep(await Nessie.start(await this.postgres.newDatabase()));
  }

  /** Until the stage ends. */
  keep(subject) {
    this.#subjects.push(subject);
    return subject;
  }

  async clear() {
    this.#shared.clear();
    for (const subject of this.#subjects.splice(0).reverse()) await subject.remove();
  }
}
