import { startServer } from '../support/server.js';
import { filesOf, plannerOf } from './support.js';

const LIVE = {
  orders: 'TABLE orders (id INT, coupon STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts)',
  rates: 'TABLE rates (id INT, zone INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED)',
  src: 'TABLE src (who STRING, city STRING)',
  snk: 'TABLE snk (who STRING, city STRING)',
  deep: 'TABLE deep (r ROW<who STRING, city STRING>, many ARRAY<ROW<who STRING, city STRING>>)',
  deep_snk: 'TABLE deep_snk (r ROW<who STRING, city STRING>, many ARRAY<ROW<who STRING, city STRING>>)',
  every: 'VIEW everything AS SELECT * FROM src',
  listed: 'VIEW listed (a, b) AS SELECT * FROM src',
  named: 'VIEW named AS SELECT who, city FROM src',
  f: "FUNCTION f AS 'F'",
};

export type Change = Partial<Record<keyof typeof LIVE | 'added', string>>;

export const ddlOf = (change: Change) => ({
  'a.sql': Object.values({ ...LIVE, ...change })
    .flatMap((object) => (object ? `CREATE ${object};\n` : []))
    .join(''),
});

export const NO_COUPON = { orders: 'TABLE orders (id INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts)' };
export const HARMLESS = { added: 'TABLE other (a INT)' };

/** A server whose catalog `lake` holds `LIVE`, and what a plan says of a job there. */
export async function startLake() {
  const server = await startServer();
  const planner = plannerOf(server.url);
  await planner.apply('lake', ddlOf({}));
  await server.sql("CREATE CATALOG hosted WITH ('type' = 'generic_in_memory')");

  const planOf = (change: Change, job: string) =>
    planner.plan('lake', ddlOf(change), { jobs: filesOf({ 'j.sql': job }) });

  /** What the plan says of each line of the job. */
  async function verdictsOn(change: Change, ...lines: string[]) {
    const { broken, unchecked } = (await planOf(change, lines.join(';\n'))).report;
    const found = [
      ...broken.filter(({ kind }) => kind === 'job').map((at) => ({ ...at, status: 'breaks' })),
      ...unchecked,
    ];
    return lines.map(
      (_, index) => found.flatMap(({ line, status }) => (line === index + 1 ? status : [])).join() || 'ok',
    );
  }

  const lastVerdictOn = async (change: Change, job: string) => (await verdictsOn(change, ...job.split('; '))).at(-1);

  return { server, planner, planOf, verdictsOn, lastVerdictOn };
}
