// From a commit to a listener that Kafka feeds, beside a plain produce and consume on the same broker.
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath, URL } from 'node:url';
import { startKafka } from '../../scripts/stack/kafka.js';
import { machineTime } from '../programs/timing-listener.js';
import { alternate, percentilesOf } from '../rounds.js';
import { CATALOG_PATH } from '../subjects/annalog-client.js';
import { PlainKafka } from '../subjects/plain-kafka.js';
import { MANY_CLIENTS } from '../trials.js';

const LISTENER = fileURLToPath(new URL('../programs/timing-listener.js', import.meta.url));
const HEARD_FILE = 'heard';

const PER_SECOND = 100;
/** A p99 needs some hundreds of commits, so these rounds are longer than the others. */
const ROUND_FACTOR = 3;
const WARM_UP = { factor: 50, perSecond: 500 };
const DELIVERY_TIMEOUT_MS = 60_000;

export async function kafka(lab, report) {
  const { KAFKA_BROKERS } = lab.keep(await startKafka()).env;
  const subject = await lab.annalog({
    settings: {
      'annalog.kafka.brokers': KAFKA_BROKERS,
      plugins: [LISTENER],
      'table.catalog-modification.listeners': ['timing'],
      'annalog.listeners.timing': { file: HEARD_FILE },
    },
  });
  const lines = { ours: await commitLine(subject) };
  if (lab.has('floors')) lines.plain = lab.keep(await PlainKafka.open(KAFKA_BROKERS, await sampleEvent(subject)));

  const { rounds, seconds } = lab.options;
  const length = Math.ceil(seconds * ROUND_FACTOR * PER_SECOND);
  for (const line of Object.values(lines)) {
    await deliver(line, 1, PER_SECOND);
    await deliver(line, seconds * WARM_UP.factor * PER_SECOND, WARM_UP.perSecond);
  }
  const results = await alternate(lines, rounds, (line) => deliver(line, length, PER_SECOND));

  const measure = `to a Kafka listener at ${PER_SECOND} commits a second`;
  report.figures(`${measure}, p50`, 'ms', 'p50', results);
  report.figures(`${measure}, p99`, 'ms', 'p99', results);
  report.figures(`${measure}, p99 from the write's answer`, 'ms', 'p99FromAnswer', { ours: results.ours });
  report.target(`${measure}, p99`, 'ms', 'p99', results.ours, results.plain, { atMost: 5 });
}

/** A line has `send`, which resolves with a key, and `heard`, which has the time at which each key arrived. */
async function commitLine(subject) {
  const clients = await subject.clients(MANY_CLIENTS);
  const queues = clients.map(() => Promise.resolve());
  const entryOf = (line) => line.split(' ').map(Number);
  return {
    subject,
    send() {
      const index = subject.tableCount++;
      const lane = index % clients.length;
      queues[lane] = queues[lane].then(async () => (await clients[lane].create(index)).revision);
      return queues[lane];
    },
    heard: () => new Map(subject.readFile(HEARD_FILE).split('\n').slice(0, -1).map(entryOf).reverse()),
  };
}

/** The text of one create's event. */
async function sampleEvent(subject) {
  const [client] = await subject.clients(1);
  const { revision } = await client.create(subject.tableCount++);
  const { items } = await client.json('GET', `${CATALOG_PATH}/events?after=${revision - 1}`);
  return JSON.stringify(items[0]);
}

/** Sends at a steady rate, however slow the answers are. The clock starts before the write is sent. */
async function deliver(line, count, perSecond) {
  const started = machineTime();
  const sendOne = async (_, index) => {
    await sleep(started + (index * 1000) / perSecond - machineTime());
    const sent = machineTime();
    return { sent, key: await line.send(), answered: machineTime() };
  };
  const sends = await Promise.all(Array.from({ length: count }, sendOne));
  const heard = await allHeard(line, sends);
  return {
    ...percentilesOf(sends.map(({ key, sent }) => heard.get(key) - sent)),
    p99FromAnswer: percentilesOf(sends.map(({ key, answered }) => heard.get(key) - answered)).p99,
  };
}

async function allHeard(line, sends) {
  const deadline = machineTime() + DELIVERY_TIMEOUT_MS;
  for (;;) {
    await sleep(100);
    const heard = line.heard();
    const missing = sends.filter(({ key }) => !heard.has(key)).length;
    if (missing === 0) return heard;
    if (machineTime() > deadline) throw new Error(`${missing} of ${sends.length} messages never arrived.`);
  }
}
