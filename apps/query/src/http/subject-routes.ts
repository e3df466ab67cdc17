import { applyDecorators, Get, Param, Query } from '@nestjs/common';
import type { HistorySubject } from '#domain';
import {
  CATALOG,
  CatalogRoute,
  DATABASE,
  DatabaseRoute,
  type DtoClass,
  FUNCTION,
  FunctionRoute,
  MODEL,
  ModelRoute,
  TABLE_MEMBERS,
  TableRoute,
  Who,
} from '#server';
import { Reads } from './read-request.js';

type Kind = HistorySubject['kind'];

const SUBJECTS: readonly { kind: Kind; paths: readonly string[]; Route: DtoClass<CatalogRoute> }[] = [
  { kind: 'catalog', paths: [CATALOG], Route: CatalogRoute },
  { kind: 'database', paths: [DATABASE], Route: DatabaseRoute },
  { kind: 'table', paths: TABLE_MEMBERS, Route: TableRoute },
  { kind: 'function', paths: [FUNCTION], Route: FunctionRoute },
  { kind: 'model', paths: [MODEL], Route: ModelRoute },
];

interface SubjectRoutes {
  /** A kind that has none is not served. */
  readonly summaries: Readonly<Partial<Record<Kind, string>>>;
  readonly paramsOf: (kind: Kind) => DtoClass;
  readonly answer: DtoClass;
}

/**
 * Serves `GET …/{suffix}` of several kinds of object with one method, which takes the caller, the route and the query.
 * Nest keeps a route's classes and summary on its handler, so each kind gets a handler of its own.
 */
export function OfEachSubject(suffix: string, { summaries, paramsOf, answer }: SubjectRoutes): MethodDecorator {
  return (controller, method, { value: shared }) => {
    for (const { kind, paths, Route } of SUBJECTS) {
      const summary = summaries[kind];
      if (summary === undefined) continue;
      const name = `${String(method)} of a ${kind}`;
      const handler = { value: named(name, shared as Handler) };
      Object.defineProperty(controller, name, handler);
      Reflect.defineMetadata('design:paramtypes', [Object, Route, paramsOf(kind)], controller, name);
      // Last to first, as TypeScript does, which gives the OpenAPI document its order of parameters.
      for (const [index, decorate] of [...[Who(), Param(), Query()].entries()].reverse())
        decorate(controller, name, index);
      const route = Get(paths.map((path) => `${path}/${suffix}`));
      applyDecorators(Reads(summary, answer), route)(controller, name, handler);
    }
  };
}

type Handler = (this: object, ...parameters: unknown[]) => unknown;

function named(name: string, shared: Handler): Handler {
  const own: Handler = function (...parameters) {
    return shared.apply(this, parameters);
  };
  return Object.defineProperty(own, 'name', { value: name });
}
