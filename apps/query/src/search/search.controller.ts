import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { Reads } from '#api';
import type { Answer } from '#domain';
import { type Caller, Who } from '#server';
import { SearchDto, SearchParams } from './search.dto.js';
import { Search } from './search.query.js';

@ApiTags('search')
@Controller()
export class SearchController {
  constructor(private readonly bus: QueryBus) {}

  @Get('/v1/search')
  @Reads("Find objects by a name, a column, a comment, an option's value, an owner, a tag or a topic", SearchDto)
  search(@Who() caller: Caller, @Query() params: SearchParams): Promise<Answer> {
    const { q, catalog, database, field: fields, object, consistency, pageSize, pageToken } = params;
    const request = { q, catalog, database, fields, object, consistency, pageSize, pageToken };
    return this.bus.execute(new Search(caller, request));
  }
}
