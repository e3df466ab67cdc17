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
  readonly summaries: Readonly<Record<Kind, string>>;
  readonly paramsOf: (kind: Kind) => DtoClass;
  readonly answer: DtoClass;
}

/**
 * Serves `GET …/{suffix}` of every kind of object with one method, which takes the caller, the route and the query.
 * Nest keeps a route's classes and summary on its handler, so each kind gets a handler of its own.
 */
export function OfEachSubject(suffix: string, { summaries, paramsOf, answer }: SubjectRoutes): MethodDecorator {
  return (controller, method, { value: shared }) => {
    for (const { kind, paths, Route } of SUBJECTS) {
      const name = `${String(method)} of a ${kind}`;
      const handler = { value: named(name, shared as Handler) };
      Object.defineProperty(controller, name, handler);
      Reflect.defineMetadata('design:paramtypes', [Object, Route, paramsOf(kind)], controller, name);
      [Who(), Param(), Query()].forEach((decorate, index) => decorate(controller, name, index));
      const route = Get(paths.map((path) => `${path}/${suffix}`));
      applyDecorators(Reads(summaries[kind], answer), route)(controller, name, handler);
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
