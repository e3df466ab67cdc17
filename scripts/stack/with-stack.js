import { constants } from 'node:os';
import { startFlink } from './flink.js';
import { startHive } from './hive.js';
import { startKafka } from './kafka.js';
import { removeAllServers } from './local-server.js';
import { startMariadb, startMysql } from './mysql.js';
import { startPostgres } from './postgres.js';
import { startRegistry } from './registry.js';
import { startS3 } from './s3.js';

export const SERVERS = {
  postgres: startPostgres,
  mysql: startMysql,
  mariadb: startMariadb,
  kafka: startKafka,
  registry: startRegistry,
  hive: startHive,
  s3: startS3,
  flink: startFlink,
};

/**
 * Runs `work` with the variables of the named servers, then stops them and exits with the status that it returns.
 * A signal, or the failure of a server, ends it early.
 *
 * @param {string[]} names
 * @param {(env: Record<string, string>, interruption: AbortSignal) => Promise<number>} work
 */
export async function withStack(names, work) {
  const interruption = new globalThis.AbortController();
  const interrupted = new Promise((resolve) => {
    // Not `once`: Ctrl-C under npm arrives twice, from the terminal and from npm.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => {
        resolve(128 + constants.signals[signal]);
        interruption.abort();
      });
    }
  });
  const run = async () => {
    const started = await Promise.all(names.map((name) => SERVERS[name]()));
    const crashes = started.map(async (server) => Promise.reject(await server.crashed));
    const variables = Object.assign({}, ...started.map(({ env }) => env));
    return Promise.race([work(variables, interruption.signal), ...crashes]);
  };

  const status = await Promise.race([interrupted, run()]).catch((error) => {
    console.error(`error: ${error.message}`);
    return 1;
  });
  await removeAllServers();
  process.exit(status);
}
