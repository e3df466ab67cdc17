import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { Reads } from '#api';
import type { Answer } from '#domain';
import { type Caller, Who } from '#server';
import { ColumnDependentsDto, ColumnDependentsParams, GraphParams, LineageGraphDto } from './graph.dto.js';
import { ReadColumnDependents } from './read-column-dependents.query.js';
import { ReadGraph } from './read-graph.query.js';

@ApiTags('impact')
@Controller('/v1/lineage')
export class GraphController {
  constructor(private readonly bus: QueryBus) {}

  @Get('graph')
  @Reads('Read the graph of tables, views, jobs and datasets', LineageGraphDto)
  graph(@Who() caller: Caller, @Query() params: GraphParams): Promise<Answer> {
    const { asOf, revision, consistency, ...request } = params;
    return this.bus.execute(new ReadGraph(caller, request, { asOf, revision, consistency }));
  }

  @Get('columns')
  @Reads('List what uses each column of a table', ColumnDependentsDto)
  columns(@Who() caller: Caller, @Query() params: ColumnDependentsParams): Promise<Answer> {
    const { catalog, database, table: name, ...options } = params;
    return this.bus.execute(new ReadColumnDependents(caller, { catalog, database, name }, options));
  }
}
