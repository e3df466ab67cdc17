import { Body, Controller, Param, Post, Query, Req } from '@nestjs/common';
import { ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import {
  type AssumedCommit,
  type Breaks,
  type BrokenObject,
  type CatalogCommand,
  collect,
  type CommitRequest,
  type CommitResult,
  type Expectation,
  EXPECTED_KINDS,
  invalid,
  ITEM_KINDS,
  JOB_STATES,
  type JobState,
  OVERRIDE_GUARDS_HELP,
  type Step,
  type StepResult,
} from '#domain';
import { inTurns } from '#pacing';
import {
  CATALOG,
  CatalogRoute,
  type Exactly,
  Field,
  FLAG,
  integer,
  listOf,
  nested,
  NothingDto,
  oneOf,
  Optional,
  Settings,
  TEXT,
  TEXTS,
  variant,
  WriteResultDto,
} from '#server';
import { reprintUnparsed } from '#sql';
import { WritePort } from '../ports.js';
import { COMMANDS } from './commands.dto.js';
import { digestOfBatch, writeHeadersOf } from './write-request.js';
import { Creates } from './write-routes.js';

class ScriptPartDto {
  @Field(integer(0), { description: 'Which statement of the script this is' }) index!: number;
  @Field(TEXT, { description: 'Of the whole script' }) digest!: string;
}

class StepDto implements Exactly<Step, StepDto> {
  @Field(integer(0), { description: 'How many commands it has' }) size!: number;
  @Optional(TEXT, 'The SQL that they came from') statement?: string;
}

class ExpectationDto implements Exactly<Expectation, ExpectationDto> {
  @Field(oneOf(EXPECTED_KINDS)) kind!: Expectation['kind'];
  @Field(TEXTS, { description: 'As many of database, object and partition as the kind needs' }) names!: string[];
  @Optional(integer(0), 'Without one, the object must not exist') revision?: number;
}

class AssumedCommitDto implements Exactly<AssumedCommit, AssumedCommitDto> {
  @Field(TEXT) catalog!: string;
  @Field(listOf(variant(COMMANDS))) commands!: CatalogCommand[];
  @Field(integer(0), { description: 'The index of the first step that follows it' }) before!: number;
}

class BatchDto implements Exactly<Omit<CommitRequest, 'catalog' | 'idempotency'>, Omit<BatchDto, 'script'>> {
  @Field(listOf(variant(COMMANDS)), { description: 'Each sees the ones before it' }) commands!: CatalogCommand[];
  @Optional(TEXT, 'Why, for the history') message?: string;
  @Optional(FLAG, OVERRIDE_GUARDS_HELP) overrideGuards?: boolean;
  @Optional(TEXT, 'The SQL that they came from, for the history. It is recorded masked') statement?: string;
  @Optional(nested(ScriptPartDto), 'Lets one Idempotency-Key cover a script that is sent statement by statement')
  script?: ScriptPartDto;
  @Optional(listOf(nested(StepDto)), 'Divides the commands, so that each event is recorded with its own statement')
  steps?: StepDto[];
  @Optional(listOf(nested(ExpectationDto)), 'What was read. If any of it has changed, the answer is conflict')
  expected?: ExpectationDto[];
  @Optional(FLAG, 'For a gateway that runs apart: only record what has happened in a catalog outside the log')
  observed?: boolean;
  @Optional(FLAG, 'Answer or refuse as the real request would, and change nothing') dryRun?: boolean;
  @Optional(FLAG, 'In a dry run, treat each step as a commit of its own') separately?: boolean;
  @Optional(listOf(nested(AssumedCommitDto)), 'With `separately`: what the same script would commit in other catalogs')
  assuming?: AssumedCommitDto[];
}

class StepResultDto implements Exactly<StepResult, StepResultDto> {
  @Field(FLAG) changed!: boolean;
  @Optional(TEXTS) notices?: string[];
}

class BrokenObjectDto implements Exactly<BrokenObject, BrokenObjectDto> {
  @Field(oneOf(ITEM_KINDS)) kind!: BrokenObject['kind'];
  @Field(TEXT) path!: string;
  @Field(TEXT) problem!: string;
  @Optional(TEXT, 'Of a job') owner?: string;
  @Optional(oneOf(JOB_STATES), 'Of a job') state?: JobState;
}

class BreaksDto implements Exactly<Breaks, BreaksDto> {
  @Field(listOf(nested(BrokenObjectDto))) objects!: BrokenObjectDto[];
  @Field(integer(0), { description: 'How many more, in databases that the caller may not read' }) unseen!: number;
  @Optional(integer(1), 'How many more jobs, which the caller may not see') unseenJobs?: number;
}

class BatchResultDto extends WriteResultDto implements Exactly<CommitResult, BatchResultDto> {
  @Optional(FLAG, 'Only of a dry run') wouldChange?: boolean;
  @Optional(nested(BreaksDto), 'Only of a dry run: the views, tables and jobs that would break') breaks?: BreaksDto;
  @Optional(listOf(nested(StepResultDto)), 'One for each step that was sent') steps?: StepResultDto[];
}

/** The whole of `Commands` as one route, which is also how a gateway in another process writes. */
@ApiTags('catalogs')
@Controller(CATALOG)
export class BatchController {
  constructor(
    private readonly port: WritePort,
    private readonly settings: Settings,
  ) {}

  @Post('batch')
  @ApiOkResponse({ type: BatchResultDto })
  @Creates('Carry out several commands as one commit, or none of them')
  async commit(
    @Param() { catalog }: CatalogRoute,
    @Query() _: NothingDto,
    @Body() batch: BatchDto,
    @Req() request: FastifyRequest,
  ): Promise<CommitResult> {
    const { caller, idempotencyKey: key, ifRevision } = writeHeadersOf(request);
    if (ifRevision) throw invalid('If-Match does not apply to a batch. Give a command its ifRevision.');
    const { script, ...fields } = batch;
    if (batch.separately && !batch.dryRun)
      throw invalid('A batch is one commit, so `separately` is only for a dry run.');
    const statement = this.masked(batch.statement);
    const steps = batch.steps && (await inTurns(collect(this.maskedSteps(batch.steps))));
    const idempotency =
      key === undefined
        ? undefined
        : { key, index: script?.index ?? 0, request: script?.digest ?? (await inTurns(digestOfBatch(batch))) };
    const commit = { ...fields, catalog, steps, statement, idempotency };
    return this.port.as(caller).commit(commit);
  }

  private *maskedSteps(steps: readonly Step[]): Generator<Step> {
    for (const { size, statement } of steps) yield { size, statement: this.masked(statement) };
  }

  private masked(statement?: string): string | undefined {
    return statement && reprintUnparsed(statement, this.settings.secretPolicy);
  }
}
