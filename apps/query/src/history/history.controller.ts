import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { ListParams, MaskedParams, Reads } from '#api';
import type { Answer, NarrowKind } from '#domain';
import { type Caller, CATALOG, CatalogRoute, OBJECT_ROUTES, RouteKind, TableRoute, Who } from '#server';
import { ActivityDto, ActivityParams, BlameDto, CommitsDto } from './history.dto.js';
import { DroppedDto, DroppedParams } from './lifetime.dto.js';
import { ReadActivity } from './read-activity.query.js';
import { ReadBlame } from './read-blame.query.js';
import { ReadCommits } from './read-commits.query.js';
import { ReadDropped } from './read-dropped.query.js';

/** Reads that are for people, and that Flink has no method for. */
@Controller()
export class HistoryController {
  constructor(private readonly bus: QueryBus) {}

  @Get('/v1/commits')
  @ApiTags('history')
  @Reads('List the commits of all catalogs, newest first', ActivityDto)
  activity(@Who() caller: Caller, @Query() params: ActivityParams): Promise<Answer> {
    return this.bus.execute(new ReadActivity(caller, params));
  }

  @Get('/v1/dropped')
  @ApiTags('history')
  @Reads('List what was dropped and has not come back, newest first', DroppedDto)
  dropped(@Who() caller: Caller, @Query() params: DroppedParams): Promise<Answer> {
    return this.bus.execute(new ReadDropped(caller, params));
  }

  @Get(`${CATALOG}/commits`)
  @ApiTags('history')
  @Reads('List the commits, newest first', CommitsDto)
  commits(@Who() caller: Caller, @Param() at: CatalogRoute, @Query() params: ListParams): Promise<Answer> {
    return this.bus.execute(new ReadCommits(caller, at.catalog, params.page, params));
  }

  @Get(OBJECT_ROUTES.table.members.map((table) => `${table}/blame`))
  @ApiTags('history')
  @Reads('Tell for each column the commit that last added, renamed or redefined it', BlameDto)
  blame(
    @Who() caller: Caller,
    @Param() at: TableRoute,
    @Query() params: MaskedParams,
    @RouteKind() kind?: NarrowKind,
  ): Promise<Answer> {
    return this.bus.execute(new ReadBlame(caller, at.catalog, { type: 'GetTable', path: at.path, kind }, params));
  }
}
