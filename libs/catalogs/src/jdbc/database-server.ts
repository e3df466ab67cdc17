import { AnnalogError, databaseNotExist, decodePem, invalid, messageOf, quoteName, unavailable } from '#domain';
import { readTlsFile } from '../factories/tls-file.js';
import { Connection, TimedOut } from './connection.js';
import { ConnectionPool } from './connection-pool.js';
import type { ConnectionSettings } from './connection-settings.js';
import { codeOf, type Driver, type Login, type Values } from './driver.js';
import { type Address, badUrl, describeAddress } from './jdbc-url.js';

export interface ServerSettings extends ConnectionSettings {
  readonly catalog: string;
  readonly addresses: readonly Address[];
  readonly user: string;
  readonly password: string;
}

export const POOL_SIZE = 4;
const IDLE_MS = 30_000;

/** Runs queries on the server behind one catalog. Every failure is an `AnnalogError` that names the catalog. */
export class DatabaseServer {
  private readonly pool: ConnectionPool<Connection>;
  /** The one that answered last comes first. */
  private addresses: readonly Address[];

  constructor(
    private readonly driver: Driver,
    private readonly settings: ServerSettings,
  ) {
    this.addresses = settings.addresses;
    const limits = { size: POOL_SIZE, waitMs: settings.connectTimeoutMs, idleMs: IDLE_MS };
    this.pool = new ConnectionPool((database) => this.connect(database), limits);
  }

  async query<Row>(database: string | undefined, sql: string, values: Values = []): Promise<Row[]> {
    const attempt = { wasReused: false };
    const run = (): Promise<Row[]> =>
      this.pool.use(database, (connection) => {
        attempt.wasReused = connection.hasAnswered;
        return connection.query<Row>(sql, values, this.settings.queryTimeoutMs);
      });
    try {
      return await run().catch((error: unknown) => {
        if (!attempt.wasReused) throw error;
        // What broke this connection, such as a restart, will have broken the idle ones too.
        this.pool.closeIdle();
        if (error instanceof TimedOut) throw error;
        return run();
      });
    } catch (error) {
      throw this.explain(error, database);
    }
  }

  close(): void {
    this.pool.close();
  }

  private async connect(database: string | undefined): Promise<Connection> {
    let failure: unknown;
    for (const address of this.addresses) {
      try {
        const connection = await this.connectTo(address, database);
        this.addresses = [address, ...this.addresses.filter((other) => other !== address)];
        return connection;
      } catch (error) {
        if (this.driver.refusalIn(error)) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  private async connectTo(address: Address, database: string | undefined): Promise<Connection> {
    const { user, password, allowPublicKeyRetrieval, tls: mode, connectTimeoutMs } = this.settings;
    const login = { ...address, user, password, database, allowPublicKeyRetrieval };
    const open = (tls?: Login['tls']): Promise<Connection> =>
      Connection.open(this.driver, { ...login, tls }, connectTimeoutMs);
    if (mode === 'disable') return open();

    const checksAuthority = mode === 'verify-ca' || mode === 'verify-full';
    const ca = checksAuthority ? await readAuthorities(this.settings.authoritiesFile) : undefined;
    try {
      return await open({ ca, checksAuthority, checksName: mode === 'verify-full' });
    } catch (error) {
      if (mode === 'prefer' && this.driver.refusalIn(error) === 'tls') return open();
      throw error;
    }
  }

  private explain(error: unknown, database = ''): AnnalogError {
    if (error instanceof AnnalogError) return error;
    const { catalog, addresses } = this.settings;
    const server = `The database server of catalog ${quoteName(catalog)} (${addresses.map(describeAddress).join(', ')})`;
    const reason = (messageOf(error) || codeOf(error)).replace(/\.$/, '');
    switch (this.driver.refusalIn(error)) {
      case 'noSuchDatabase':
        return databaseNotExist(catalog, database);
      case 'login':
        return invalid(`${server} refused the login: ${reason}. Check 'username' and 'password'.`);
      case 'plainLogin':
        return invalid(`${server} needs TLS for this login, or allowPublicKeyRetrieval=true in 'base-url'.`);
      case 'rights':
        return invalid(`${server} denies this to the catalog's user: ${reason}.`);
      case 'tls':
        return invalid(`${server} does not accept TLS, which 'base-url' requires: ${reason}.`);
      case undefined:
        return unavailable(`${server} is unavailable: ${reason}.`);
    }
  }
}

async function readAuthorities(file: string | undefined): Promise<string | undefined> {
  if (file === undefined) return undefined;
  const bytes = await readTlsFile(file);
  if (bytes) return decodePem(bytes);
  throw badUrl("names a file of certificates that Annalog's server cannot read");
}
