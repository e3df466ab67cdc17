import { Body, Controller, HttpCode, Param, Post, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import type { Answer } from '#domain';
import { callerOf, CATALOG, CatalogRoute } from '#server';
import { ReadPort } from '../ports.js';
import { readInBulk } from './read-in-bulk.js';
import { ReadParams, Reads } from './read-request.js';
import { BulkAnswerDto, BulkReadDto } from './reads.dto.js';

@ApiTags('catalogs')
@Controller(CATALOG)
export class BulkReadController {
  constructor(private readonly port: ReadPort) {}

  @Post('reads')
  @HttpCode(200)
  @Reads('Answer many reads at one revision', BulkAnswerDto)
  read(
    @Param() { catalog }: CatalogRoute,
    @Query() options: ReadParams,
    @Body() { reads }: BulkReadDto,
    @Req() request: FastifyRequest,
  ): Promise<Answer> {
    return readInBulk(this.port.as(callerOf(request)), catalog, reads, options);
  }
}
