// The thread of `Bystanders`. A wait is counted in the server's processor time, so other load on the machine adds nothing.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { HttpConnection } from '../http-connection.js';
import { mainThreadTime } from '../processes.js';
import { settingVersion } from '../subjects/annalog-client.js';

/** Of the server's time too, so that the callers add the same small share to work of any length. */
const PAUSE_SECONDS = 0.04;
const POLL_MS = 5;

const { port, token, pid, callers } = workerData;
const held = { otherCatalog: {}, sameCatalog: {} };
let refused = 0;
let version = 0;
let isStopped = false;

const now = () => mainThreadTime(pid) / 1e6;

function call({ does, path }, connection) {
  if (does === 'read') return connection.json('GET', path);
  return connection.json('PATCH', path, { changes: settingVersion(++version) });
}

async function keepCalling(caller, connection) {
  const { where, does } = caller;
  while (!isStopped) {
    const sent = now();
    await call(caller, connection).catch(() => refused++);
    const answered = now();
    held[where][does] = Math.max(held[where][does] ?? 0, answered - sent);
    while (!isStopped && now() < answered + PAUSE_SECONDS) await sleep(POLL_MS);
  }
}

function reply(message) {
  parentPort.postMessage(message);
  return once(parentPort, 'message');
}

await reply('ready');
const connections = callers.map(() => new HttpConnection(port, token));
await Promise.all(callers.map((caller, index) => call(caller, connections[index])));
const calling = Promise.all(callers.map((caller, index) => keepCalling(caller, connections[index])));
await reply('started');
isStopped = true;
await calling;
parentPort.postMessage({ held, refused });
