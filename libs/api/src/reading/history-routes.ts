import { canRename, type ImpactRequest, type Kind, PLAIN_KINDS, toAnswer } from '#domain';
import { CATALOG, CatalogRoute, DATABASE, DatabaseRoute, type DtoClass, OBJECT_ROUTES } from '#server';
import { jsonBody } from '../json-body.js';
import { DiffDto, DiffParams, ImpactDto } from './comparing.dto.js';
import { DependentsParams, LineageDto, LineageParams } from './lineage.dto.js';
import { HistoryDto } from './pages.dto.js';
import { type ReadRoute, route } from './read-controller.js';
import { HistoryParams, ReadParams, TableHistoryParams } from './read-request.js';

/** The paths of a catalog, a database or an object, and the names in them. */
interface Owner {
  readonly members: readonly string[];
  readonly At: DtoClass<CatalogRoute>;
}

function history(
  { members, At }: Owner,
  what: string,
  Params: DtoClass<TableHistoryParams> = HistoryParams,
): ReadRoute {
  const paths = members.map((member) => `${member}/history`);
  return route({
    ...{ tag: 'history', summary: `List the changes to ${what}`, paths, At, Params, Result: HistoryDto },
    async read({ queries, at: { catalog, subject }, params }) {
      const { id, include, page, order } = params;
      return toAnswer(await queries.history(catalog, { subject, id, include, ...page, order }, params));
    },
  });
}

function diff({ members, At }: Owner, summary: string): ReadRoute {
  const paths = members.map((member) => `${member}/diff`);
  return route({
    ...{ tag: 'diff', summary, paths, At, Params: DiffParams, Result: DiffDto },
    read: async ({ queries, at: { catalog, subject }, params }) => ({
      json: await jsonBody(await queries.streamDiff(catalog, { subject, ...params.points })),
    }),
  });
}

function impact(
  kind: Kind,
  direction: ImpactRequest['direction'],
  what: string,
  Params: DtoClass<DependentsParams> = ReadParams,
): ReadRoute {
  const { members, At } = OBJECT_ROUTES[kind];
  const paths = members.map((member) => `${member}/${direction}`);
  return route({
    ...{ tag: 'impact', summary: `List ${what}, through any depth`, paths, At, Params, Result: ImpactDto },
    read: async ({ queries, at: { catalog, subject }, params }) =>
      toAnswer(await queries.impact(catalog, { subject, direction, column: params.column }, params)),
  });
}

function lineage(): ReadRoute {
  const { members, At } = OBJECT_ROUTES.table;
  const paths = members.map((member) => `${member}/lineage`);
  const summary = 'List where the values of its columns go or come from, through any depth';
  return route({
    ...{ tag: 'impact', summary, paths, At, Params: LineageParams, Result: LineageDto },
    async read({ queries, at: { catalog, subject }, params }) {
      const { column, direction = 'downstream' } = params;
      return toAnswer(await queries.lineage(catalog, { path: subject.path, column, direction }, params));
    },
  });
}

const OF_CATALOG: Owner = { members: [CATALOG], At: CatalogRoute };
const OF_DATABASE: Owner = { members: [DATABASE], At: DatabaseRoute };

/** What the log knows beyond a definition: its changes, its differences between two points, and what uses it. */
export const HISTORY_ROUTES: readonly ReadRoute[] = [
  history(OF_CATALOG, 'a catalog itself'),
  diff(OF_CATALOG, 'Compare a catalog and all in it at two points'),

  history(OF_DATABASE, 'a database itself'),
  diff(OF_DATABASE, 'Compare a database and all in it at two points'),

  history(OBJECT_ROUTES.table, 'the table or view that has or last had this name, through renames', TableHistoryParams),
  diff(OBJECT_ROUTES.table, 'Compare one table or view at two points, through its renames'),
  impact('table', 'dependents', 'what uses a table or view', DependentsParams),
  impact('table', 'dependencies', 'what a table or view uses'),
  lineage(),

  ...PLAIN_KINDS.flatMap((kind) => [
    history(OBJECT_ROUTES[kind], `a ${kind}${canRename(kind) ? ', through renames' : ''}`),
    diff(OBJECT_ROUTES[kind], `Compare a ${kind} at two points`),
    impact(kind, 'dependents', `what uses a ${kind}`),
  ]),
];
