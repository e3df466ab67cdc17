import { Body, Controller, Param, Post, Query, Res } from '@nestjs/common';
import { ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  type CommitRequest,
  invalid,
  jsonPieces,
  OVERRIDE_GUARDS_HELP,
  printPath,
  type Undoing,
  type UndoResult,
} from '#domain';
import {
  CATALOG,
  CatalogRoute,
  DiffItemDto,
  type Exactly,
  FLAG,
  isRecord,
  listOf,
  nested,
  NothingDto,
  Optional,
  satisfying,
  TEXT,
  WriteResultDto,
} from '#server';
import { jsonBody, type JsonBody } from '../json-body.js';
import { WritePort } from '../ports.js';
import { RestoreDto, RevertDto } from './undo.dto.js';
import { digestOf, writeHeadersOf } from './write-request.js';
import { Creates } from './write-routes.js';

const Message = Optional(TEXT, 'Why, for the history');
const OverrideGuards = Optional(FLAG, OVERRIDE_GUARDS_HELP);
const DryRun = Optional(FLAG, 'Show what would change, and change nothing');

class RestoreRequestDto extends RestoreDto {
  @Message message?: string;
  @DryRun dryRun?: boolean;
  @OverrideGuards overrideGuards?: boolean;
}

class RevertRequestDto extends RevertDto {
  @Message message?: string;
  @DryRun dryRun?: boolean;
  @OverrideGuards overrideGuards?: boolean;
}

const COUNTS = satisfying({ type: 'object', additionalProperties: { type: 'integer' } }, 'an object', isRecord);

class UndoResultDto extends WriteResultDto implements Exactly<Omit<UndoResult, 'steps' | 'breaks'>, UndoResultDto> {
  @Optional(FLAG, 'Only of a dry run') wouldChange?: boolean;
  @Optional(TEXT, 'Only of a dry run. Send it back as ifPreview') preview?: string;
  @Optional(listOf(nested(DiffItemDto)), 'Absent when an earlier commit is recalled') changes?: DiffItemDto[];
  @Optional(COUNTS, 'How many of each type, with those of partitions and statistics') events?: UndoResult['events'];
}

@ApiTags('history')
@Controller(CATALOG)
export class UndoController {
  constructor(private readonly port: WritePort) {}

  @Post('restore')
  @ApiOkResponse({ type: UndoResultDto })
  @Creates('Make a catalog, a database or an object what it was at a time or a revision')
  restore(
    @Param() { catalog }: CatalogRoute,
    @Query() _: NothingDto,
    @Body() { message, dryRun, overrideGuards, ...fields }: RestoreRequestDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<JsonBody> {
    return this.commit(catalog, { type: 'Restore', ...fields }, { message, dryRun, overrideGuards }, reply);
  }

  @Post('revert')
  @ApiOkResponse({ type: UndoResultDto })
  @Creates('Undo one commit and keep the later ones')
  revert(
    @Param() { catalog }: CatalogRoute,
    @Query() _: NothingDto,
    @Body() { message, dryRun, overrideGuards, ...fields }: RevertRequestDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<JsonBody> {
    return this.commit(catalog, { type: 'Revert', ...fields }, { message, dryRun, overrideGuards }, reply);
  }

  /** Its changes list every object, with the definition. */
  private async commit(
    catalog: string,
    command: Undoing,
    { message, dryRun, overrideGuards }: Pick<CommitRequest, 'message' | 'dryRun' | 'overrideGuards'>,
    reply: FastifyReply,
  ): Promise<JsonBody> {
    const { caller, idempotencyKey: key, ifRevision } = writeHeadersOf(reply.request);
    if (ifRevision) throw invalid('If-Match does not apply here. Send the preview of a dry run as ifPreview.');
    const idempotency = key === undefined ? undefined : { key, index: 0, request: digestOf([command, message]) };
    const statement = statementOf(catalog, command);
    const commit = { catalog, commands: [command], statement, message, dryRun, overrideGuards, idempotency };
    const result = await this.port.as(caller).commit(commit);
    void reply.type('application/json; charset=utf-8');
    return jsonBody(jsonPieces(result));
  }
}

/** The events are ordinary ones, so only this tells a reader of the history what they undid. */
function statementOf(catalog: string, command: Undoing): string {
  if (command.type === 'Revert') return `REVERT REVISION ${command.revision}`;
  const { database, name, asOf, revision } = command;
  const kind = command.kind ?? (database === undefined ? 'catalog' : name === undefined ? 'database' : undefined);
  const point =
    asOf === undefined ? `REVISION ${String(revision)}` : `SYSTEM_TIME TIMESTAMP '${new Date(asOf).toISOString()}'`;
  const words = ['RESTORE', kind?.toUpperCase().replace('-', ' '), printPath(catalog, database, name), 'TO', point];
  return words.filter(Boolean).join(' ');
}
