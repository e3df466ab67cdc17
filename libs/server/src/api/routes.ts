import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type ObjectPath, parsePartitionName, type PartitionSpec, type TableKind } from '#domain';
import { Field, TEXT } from '../validation/fields.js';

// The command API and the query API serve different methods of the same paths.

export const CATALOGS = '/v1/catalogs';
export const CATALOG = `${CATALOGS}/:catalog`;
export const DATABASES = `${CATALOG}/databases`;
export const DATABASE = `${DATABASES}/:database`;
export const TABLES = `${DATABASE}/tables`;
export const VIEWS = `${DATABASE}/views`;
export const TABLE = `${TABLES}/:table`;
export const VIEW = `${VIEWS}/:table`;
export const PARTITIONS = `${TABLE}/partitions`;
export const PARTITION = `${PARTITIONS}/:partition`;
export const FUNCTIONS = `${DATABASE}/functions`;
export const FUNCTION = `${FUNCTIONS}/:function`;

/** `VIEW` on the routes under `VIEWS`, which are those of `TABLES` narrowed to views. */
export const RouteKind = createParamDecorator((_: unknown, context: ExecutionContext): TableKind | undefined =>
  context.switchToHttp().getRequest<FastifyRequest>().routeOptions.url?.startsWith(VIEWS) ? 'VIEW' : undefined,
);

export class CatalogRoute {
  @Field(TEXT) catalog!: string;
}

export class DatabaseRoute extends CatalogRoute {
  @Field(TEXT) database!: string;
}

export class TableRoute extends DatabaseRoute {
  @Field(TEXT) table!: string;

  get path(): ObjectPath {
    return { database: this.database, name: this.table };
  }
}

export class PartitionRoute extends TableRoute {
  @Field(TEXT, { description: '`k1=v1/k2=v2`, escaped as Hive does, then percent-encoded' }) partition!: string;

  get spec(): PartitionSpec {
    return parsePartitionName(this.partition);
  }
}

export class FunctionRoute extends DatabaseRoute {
  @Field(TEXT) function!: string;

  get path(): ObjectPath {
    return { database: this.database, name: this.function };
  }
}
