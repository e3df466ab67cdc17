import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { newEsdbUrl } from '../esdb/esdb-url.js';
import { finallyDo } from './folders.js';
import type { Environment } from './program.js';

export type Way = 'embedded' | 'postgres' | 'full';

/** Which of the three ways to run the end-to-end suite is on. Vitest's projects set it. */
export const WAY = (process.env.ANNALOG_TEST_WAY ?? 'embedded') as Way;

export function fromStack(variable: 'POSTGRES_URL' | 'KAFKA_BROKERS') {
  const value = process.env[variable];
  if (!value) throw new Error(`${variable} is not set. Run this suite with "npm run test:stack".`);
  return value;
}

export async function onPostgres(url: string, sql: string) {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of a new, empty database. Its own collation is not by code point, as in most real ones. */
export async function newDatabase(server = fromStack('POSTGRES_URL')) {
  const name = `annalog_${randomUUID().replaceAll('-', '')}`;
  await onPostgres(
    server,
    `CREATE DATABASE ${name} TEMPLATE template0 ENCODING 'UTF8' LOCALE_PROVIDER icu ICU_LOCALE 'en'`,
  );
  finallyDo(() => onPostgres(server, `DROP DATABASE ${name} WITH (FORCE)`).catch(() => undefined));
  return Object.assign(new URL(server), { pathname: name }).href;
}

/** The settings for empty stores. */
export async function newStores(way = WAY): Promise<Environment> {
  if (way === 'embedded') return {};
  const database = await newDatabase();
  const postgres = {
    ANNALOG_EVENT_LOG_URL: database,
    ANNALOG_READ_MODEL_URL: database,
    ANNALOG_SECRET_KEY: 'a key that only the tests ever use',
  };
  if (way === 'postgres') return postgres;
  return {
    ...postgres,
    ANNALOG_EVENT_LOG_URL: await newEsdbUrl(),
    ANNALOG_KAFKA_BROKERS: fromStack('KAFKA_BROKERS'),
    ANNALOG_KAFKA_TOPIC: `annalog.test-${randomUUID()}`,
  };
}
