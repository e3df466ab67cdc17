import { Controller, Get, Param, Query, type Type } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { Reads } from '#api';
import { ALL_KINDS, type Answer } from '#domain';
import {
  type Caller,
  CATALOG,
  CatalogRoute,
  DATABASE,
  DatabaseRoute,
  type DtoClass,
  OBJECT_ROUTES,
  Who,
} from '#server';
import { LifetimeDto, LifetimeParams } from './lifetime.dto.js';
import { ReadLifetime } from './read-lifetime.query.js';

function controllerFor(noun: string, members: readonly string[], At: DtoClass<CatalogRoute>): Type {
  @Controller()
  class LifetimeController {
    constructor(private readonly bus: QueryBus) {}

    @Get(members.map((member) => `${member}/lifetime`))
    @ApiTags('history')
    @Reads(`Tell what became of a ${noun}, and what else has had its name`, LifetimeDto)
    lifetime(@Who() caller: Caller, @Param() at: CatalogRoute, @Query() params: LifetimeParams): Promise<Answer> {
      return this.bus.execute(new ReadLifetime(caller, at.catalog, { subject: at.subject, id: params.id }, params));
    }
  }
  // Nest reads the names in the path into the class that is declared here, and each kind has its own.
  Reflect.defineMetadata('design:paramtypes', [Object, At, LifetimeParams], LifetimeController.prototype, 'lifetime');
  return Object.defineProperty(LifetimeController, 'name', { value: `${noun}Lifetime` });
}

export const LIFETIME_CONTROLLERS: readonly Type[] = [
  controllerFor('catalog', [CATALOG], CatalogRoute),
  controllerFor('database', [DATABASE], DatabaseRoute),
  ...ALL_KINDS.map((kind) => controllerFor(kind, OBJECT_ROUTES[kind].members, OBJECT_ROUTES[kind].At)),
];
