import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import {
  type CatalogCommand,
  type CatalogDiff,
  columnRenamesIn,
  diffStates,
  emptyCatalog,
  endsCommit,
  evolve,
  type HistorySubject,
  ifFound,
  jsonPieces,
  reverseRenames,
} from '#domain';
import { migrationOf, sqlAnalyser } from '#sql';
import { compare } from '../../apps/query/src/comparing/compare.js';
import type { Database, Sql, Value } from '../../apps/query/src/read-model/database.js';
import { ReadModel } from '../../apps/query/src/read-model/read-model.js';
import { IndexedReader } from '../../apps/query/src/read-model/indexed-reader.js';
import { scripts, START } from '../diff/random-ddl.js';
import { MemoryLog } from '../flink/memory-log.js';
import { openSql } from '../flink/open-sql.js';
import { at, CREATE_CATALOG, createTable, createView, keyring } from '../support/given.js';
import { newNode, newStore } from '../support/node.js';
import { appends } from './random-commands.js';

type Commits = (readonly CatalogCommand[])[];

const isChange = ({ change }: { change: string }) => change !== 'broken';

async function commitsOf(history: string[]): Promise<Commits> {
  const log = new MemoryLog();
  const sql = openSql({ logged: log.catalogs });
  for (const script of [START, ...history]) await sql.run(script).catch(() => undefined);
  return log.versions.filter(({ commit }) => commit.catalog === 'lake').map(({ request }) => request.commands);
}

/** The diff from a read model must equal that of two whole folds, though it loads only parts of them. */
export function diffContract(name: string, open: () => Promise<Database>, numRuns: number) {
  async function project(commits: Commits) {
    const node = await newNode(newStore());
    const { log } = node;
    await Promise.allSettled(commits.map((commands) => node.send([...commands])));
    const events = await node.events();
    const model = await ReadModel.open(await open(), log);
    await model.project('lake', events, await model.checkpoint('lake'));
    const sql = vi.fn((text: string, values?: Value[]) => model.sql(text, values)) as Sql;
    const reader = (revision: number) => new IndexedReader('lake', revision, sql, log);
    async function diff(from: number, to: number, subject: HistorySubject = { kind: 'catalog' }) {
      const found = await compare(reader(from), reader(to), subject, { log, sql, vault: keyring, sees: () => true });
      return JSON.parse([...jsonPieces(found)].join('')) as CatalogDiff;
    }
    return { events, model, diff, sql: vi.mocked(sql), log };
  }

  async function check(commits: Commits, picks: number[][], database: string) {
    const { events, model, diff } = await project(commits);
    const points = [-1, ...events.filter(endsCommit).map(({ revision }) => revision)];
    const fold = (revision: number) =>
      events.slice(0, revision + 1).reduce((state, { event }) => evolve(state, event, 0), emptyCatalog('lake'));
    try {
      for (const [from = 0, to = 0] of picks.map((pick) => pick.map((n) => points[n % points.length]))) {
        const forwards = columnRenamesIn(
          events.slice(Math.min(from, to) + 1, Math.max(from, to) + 1).map((e) => e.event),
        );
        const renames = from <= to ? forwards : reverseRenames(forwards);
        const [before, after] = [fold(from), fold(to)];
        const items: CatalogDiff['items'] = JSON.parse(
          JSON.stringify(diffStates(before, after, sqlAnalyser, renames, keyring)),
        );
        const whole = await ifFound(diff(from, to));
        expect(whole?.items ?? []).toEqual(items);
        const statements = (sql = '') => sql.replace(/^--.*\n/gm, '');
        expect(statements(whole?.sql)).toBe(statements(migrationOf(before, after, { renames, vault: keyring }).sql));

        const ofDatabase = await ifFound(diff(from, to, { kind: 'database', name: database }));
        const isInside = (item: { database?: string }) => item.database === database;
        if (before.catalog?.id !== after.catalog?.id) continue;
        const [earlier, later] = (from <= to ? [before, after] : [after, before]).map(({ databases }) =>
          databases.get(database),
        );
        // Of two databases with one name, the earlier is dropped on the way forwards, and added on the way back.
        const ofFormer = earlier && later && earlier.id !== later.id ? (from <= to ? 'dropped' : 'added') : undefined;
        const expected = items.filter((item) => isInside(item) && item.change !== ofFormer);
        expect(ofDatabase?.items.filter(isInside) ?? []).toEqual(expected);

        const ofTable = await ifFound(diff(from, to, { kind: 'table', path: { database, name: 't' } }));
        if (ofFormer) continue;
        // If nothing has the name at either point, it is about the one that had it last.
        const id = (later?.tables.get('t') ?? earlier?.tables.get('t') ?? ofTable?.items.find(isChange))?.id;
        expect(ofTable?.items.filter(isChange) ?? []).toEqual(items.filter((item) => item.id === id && isChange(item)));
      }
    } finally {
      await model.close();
    }
  }

  describe(`a diff from the ${name} read model`, { timeout: 300_000 }, () => {
    const picks = fc.array(fc.noBias(fc.tuple(fc.nat(), fc.nat())), { minLength: 6, maxLength: 6 });
    const runs = { seed: 11, numRuns, endOnFailure: true };

    it('equals that of the plain folds, over random commands', () =>
      fc.assert(
        fc.asyncProperty(appends, picks, (history, pairs) =>
          check([[CREATE_CATALOG], ...history.flat()], pairs, 'sales'),
        ),
        runs,
      ));

    it('equals that of the plain folds, over random DDL with views', () =>
      fc.assert(
        fc.asyncProperty(scripts, picks, async (history, pairs) => check(await commitsOf(history), pairs, 'd')),
        runs,
      ));

    it('equals that of the plain folds, for definitions and statements too large to keep in the heap', () => {
      const large = (name: string) =>
        createTable(`sales.${name}`, {
          options: { schema: `it's "${name}"`.padEnd(name === 't' ? 5000 : 4_500_000, 'x') },
        });
      const alteration = [{ type: 'modifyColumnName', name: 'a', newName: 'b' }] as const;
      const commits: Commits = [
        [CREATE_CATALOG],
        ...['p', 'q', 'r', 's', 't'].map((name) => [large(name)]),
        [createView('sales.v', 'SELECT a FROM t')],
        [{ type: 'AlterTable', path: at('sales.t'), alteration }],
      ];
      return check(
        commits,
        [
          [1, 8],
          [8, 7],
        ],
        'sales',
      );
    });

    it('costs the same however large and old the catalog is', async () => {
      async function cost(others: number) {
        const { events, model, diff, sql, log } = await project([
          [CREATE_CATALOG, createTable('sales.t'), createView('sales.v', 'SELECT a FROM t')],
          Array.from({ length: others }, (_, n) => createView(`sales.other${n}`)),
          [{ type: 'DropTable', path: at('sales.t') }],
        ]);
        const read = vi.spyOn(log, 'read');
        const { items } = await diff(events.length - 2, events.length - 1);
        await model.close();
        expect(items.map(({ change }) => change)).toEqual(['dropped', 'broken']);
        return { queries: sql.mock.calls.length, events: read.mock.calls.map(([, , limit]) => limit) };
      }
      expect(await cost(300)).toEqual(await cost(1));
    });
  });
}
