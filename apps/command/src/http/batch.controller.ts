import { Body, Controller, Param, Post, Query, Req } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { type CatalogCommand, invalid, type WriteResult } from '#domain';
import {
  CATALOG,
  CatalogRoute,
  Field,
  integer,
  listOf,
  nested,
  NothingDto,
  Optional,
  Settings,
  TEXT,
  variant,
} from '#server';
import { reprintUnparsed } from '#sql';
import { CommitCommand } from '../commit.command.js';
import { COMMANDS } from './commands.dto.js';
import { digestOf, writeHeadersOf } from './write-request.js';
import { Creates } from './write-routes.js';

class ScriptPartDto {
  @Field(integer(0), { description: 'Which statement of the script this is' }) index!: number;
  @Field(TEXT, { description: 'Of the whole script' }) digest!: string;
}

class BatchDto {
  @Field(listOf(variant(COMMANDS)), { description: 'Each sees the ones before it' }) commands!: CatalogCommand[];
  @Optional(TEXT, 'Why, for the history') message?: string;
  @Optional(TEXT, 'The SQL that they came from, for the history. It is recorded masked') statement?: string;
  @Optional(nested(ScriptPartDto), 'Lets one Idempotency-Key cover a script that is sent statement by statement')
  script?: ScriptPartDto;
}

/** The whole of `Commands` as one route, which is also how a gateway in another process writes. */
@ApiTags('catalogs')
@Controller(CATALOG)
export class BatchController {
  constructor(
    private readonly bus: CommandBus,
    private readonly settings: Settings,
  ) {}

  @Post('batch')
  @Creates('Carry out several commands as one commit, or none of them')
  commit(
    @Param() { catalog }: CatalogRoute,
    @Query() _: NothingDto,
    @Body() batch: BatchDto,
    @Req() request: FastifyRequest,
  ): Promise<WriteResult> {
    const { caller, idempotencyKey: key, ifRevision } = writeHeadersOf(request);
    if (ifRevision) throw invalid('If-Match does not apply to a batch. Give a command its ifRevision.');
    const { commands, message, script } = batch;
    const statement = batch.statement && reprintUnparsed(batch.statement, this.settings.secretPolicy);
    const idempotency =
      key === undefined ? undefined : { key, index: script?.index ?? 0, request: script?.digest ?? digestOf(batch) };
    return this.bus.execute(new CommitCommand({ catalog, commands, statement, message, idempotency }, caller));
  }
}
