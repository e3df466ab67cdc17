import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, totalmem } from 'node:os';
import { join } from 'node:path';

/** That long work may hold up another caller, in processor time. */
const LONGEST_WAIT_SECONDS = 0.25;

export const count = (value) => value.toLocaleString('en-US');

/** The results so far, as Markdown and as JSON. The JSON also has every round. */
export class Report {
  #run;
  #results = { targets: [], timings: [], figures: [], longWork: [], failures: [] };

  constructor({ out, rounds, seconds, scale }, postgres) {
    const started = new Date().toISOString();
    this.#run = { started, rounds, seconds, scale, loadBefore: loadavg()[0], ...machine(postgres) };
    mkdirSync(out, { recursive: true });
    this.path = join(out, started.slice(0, 19).replaceAll(':', '-'));
  }

  /** What `compare` returned. */
  timings(measure, results) {
    this.#results.timings.push(...Object.values(results).map((result) => ({ measure, ...result })));
  }

  /** One figure of each result. */
  figures(measure, unit, figure, results) {
    const rows = Object.values(results).map((result) => ({ measure, unit, label: result.label, ...result[figure] }));
    this.#results.figures.push(...rows);
  }

  /** The ratio of two results' medians. It is left out if either subject was not part of the run. */
  target(measure, unit, figure, measured, against, { atLeast, atMost }) {
    if (!measured || !against) return;
    const sides = [measured, against].map((result) => ({ label: result.label, ...result[figure] }));
    const ratio = sides[0].median / sides[1].median;
    const met = atLeast === undefined ? ratio <= atMost : ratio >= atLeast;
    this.#results.targets.push({ measure, unit, measured: sides[0], against: sides[1], ratio, atLeast, atMost, met });
  }

  /** One case of long work, with what it spent at each size. A worst case has no `small`. */
  longWork(result) {
    const { small, large, mostGrowth, mostRequests = Infinity } = result;
    const growth = small && costOf(large) / costOf(small);
    const waits = Object.values(large.held).flatMap(Object.values);
    const missed = [
      growth > mostGrowth && 'growth',
      large.requests > mostRequests && 'requests',
      small !== undefined && Math.max(...waits) > LONGEST_WAIT_SECONDS && 'wait',
      large.refused > 0 && `${large.refused} refused`,
    ];
    this.#results.longWork.push({ ...result, growth, missed: missed.filter(Boolean) });
  }

  failure(group, error) {
    console.error(error);
    this.#results.failures.push({ group, message: error.message });
  }

  save() {
    writeFileSync(`${this.path}.md`, this.markdown());
    writeFileSync(`${this.path}.json`, `${JSON.stringify({ ...this.#run, ...this.#results }, undefined, 2)}\n`);
  }

  markdown() {
    const { targets, timings, figures, longWork, failures } = this.#results;
    const parts = [
      describeRun(this.#run),
      ...failures.map(({ group, message }) => `**The group \`${group}\` failed:** ${message}`),
      table(targets, {
        measure: ({ measure, unit }) => `${measure} (${unit})`,
        measured: ({ measured }) => `${measured.label}: ${withSpread(measured)}`,
        against: ({ against }) => `${against.label}: ${withSpread(against)}`,
        ratio: ({ ratio }) => rounded(ratio),
        target: ({ atLeast, atMost }) => (atLeast === undefined ? `≤ ${atMost}` : `≥ ${atLeast}`),
        result: ({ met }) => (met ? 'met' : '**missed**'),
      }),
      table(timings, {
        measure: ({ measure }) => measure,
        subject: ({ label }) => label,
        'a second': ({ perSecond }) => withSpread(perSecond),
        'p50 ms': ({ p50 }) => rounded(p50.median),
        'p99 ms': ({ p99 }) => rounded(p99.median),
        'server µs': ({ serverMicroseconds }) => rounded(serverMicroseconds.median),
        'client µs': ({ clientMicroseconds }) => rounded(clientMicroseconds.median),
        'Postgres µs': ({ postgresMicroseconds }) => rounded(postgresMicroseconds.median),
      }),
      table(figures, {
        measure: ({ measure, unit }) => `${measure} (${unit})`,
        subject: ({ label }) => label,
        figure: withSpread,
      }),
      table(longWork, {
        'long work': ({ name }) => name,
        size: (row) => `${atBothSizes(row, ({ size }) => count(size))} ${row.unit}`,
        'server s': (row) => atBothSizes(row, ({ server, postgres }) => rounded(server + postgres)),
        'CLI s': (row) => (row.large.cli === 0 ? '' : atBothSizes(row, ({ cli }) => rounded(cli))),
        growth: ({ growth, mostGrowth }) => (growth === undefined ? '' : `${rounded(growth)} (≤ ${mostGrowth})`),
        requests: (row) => atBothSizes(row, ({ requests }) => count(requests)),
        'other catalog waits s (read, write)': ({ large }) => waitsOf(large.held.otherCatalog),
        'same catalog waits s': ({ large }) => waitsOf(large.held.sameCatalog),
        result: ({ missed }) => (missed.length === 0 ? 'met' : `**missed**: ${missed.join(', ')}`),
      }),
    ];
    return `${parts.filter(Boolean).join('\n\n')}\n`;
  }
}

const costOf = ({ server, postgres, cli }) => server + postgres + cli;
const atBothSizes = ({ small, large }, cellOf) => [small, large].filter(Boolean).map(cellOf).join(' → ');
const waitsOf = ({ read, write }) => [read, write].flatMap((seconds) => seconds?.toFixed(2) ?? []).join(', ');

function machine(postgres) {
  const cores = cpus();
  const java = spawnSync('java', ['--version'], { encoding: 'utf8' }).stdout?.split(' ')[1];
  return {
    hardware: `${cores.length} cores of ${cores[0].model.trim()} and ${Math.round(totalmem() / 2 ** 30)} GiB of memory`,
    software: [`Node ${process.versions.node}`, java && `Java ${java}`, postgres].filter(Boolean).join(', '),
  };
}

function describeRun({ started, hardware, software, rounds, seconds, scale, loadBefore }) {
  return [
    `Measured on ${started.slice(0, 10)}, on ${hardware}. The load average before the run was ${loadBefore}.`,
    `${software}.`,
    `Figures are medians, with the least and the most in brackets. Rounds: ${rounds}, of ${seconds} s.`,
    ...(scale === 1 ? [] : [`**The data was scaled by ${scale}, so this run says nothing about the targets.**`]),
  ].join('\n');
}

function table(rows, columns) {
  if (rows.length === 0) return '';
  const cells = [Object.keys(columns), ...rows.map((row) => Object.values(columns).map((cellOf) => cellOf(row)))];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  const lines = cells.toSpliced(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  return lines.map((line) => `| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`).join('\n');
}

function withSpread({ median, least, most, rounds }) {
  return rounds.length === 1 ? rounded(median) : `${rounded(median)} (${rounded(least)}–${rounded(most)})`;
}

function rounded(value) {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}
