import { randomUUID } from 'node:crypto';
import { finallyDo } from '../support/folders.js';
import { startStandIn } from './stand-in.js';

/** The URL of a fresh, empty log: on the real server in `ESDB_URL` if that is set, and otherwise on a new stand-in. */
export async function newEsdbUrl(): Promise<string> {
  const real = process.env.ESDB_URL;
  if (real) return `${real}${real.includes('?') ? '&' : '?'}streamPrefix=test_${randomUUID().replaceAll('-', '')}.`;

  const standIn = await startStandIn();
  finallyDo(standIn.stop);
  return standIn.url;
}
