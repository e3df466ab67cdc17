import { Body, Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { MaskedParams } from '#api';
import {
  ALL_KINDS,
  type FoundJob,
  type Impact,
  type ImpactRequest,
  type JobProbe,
  type Kind,
  type Lineage,
  LINEAGE_DIRECTIONS,
  type LineageDirection,
  type NameInLog,
  type ObjectPath,
  type Options,
} from '#domain';
import {
  type Caller,
  CheckedOnBus,
  DIRECTORY,
  type Exactly,
  Field,
  FLAG,
  listOf,
  nested,
  oneOf,
  Optional,
  QueryPort,
  TEXT,
  TEXT_MAP,
  Who,
} from '#server';

class NameParams extends MaskedParams {
  @Field(TEXT) catalog!: string;
}

class HostedParams extends NameParams {
  @Field(TEXT) database!: string;
  @Field(TEXT) name!: string;
  @Optional(TEXT) column?: string;
}

class HostedLineageParams extends HostedParams {
  @Field(oneOf(LINEAGE_DIRECTIONS)) direction!: LineageDirection;
}

class HostedImpactParams extends HostedParams {
  @Field(oneOf(ALL_KINDS)) kind!: Kind;
  @Optional(oneOf(['none'])) jobs?: 'none';
  @Field(oneOf(['dependents', 'dependencies'])) direction!: ImpactRequest['direction'];
}

class ProbedPathDto implements Exactly<ObjectPath, ProbedPathDto> {
  @Field(TEXT) database!: string;
  @Field(TEXT) name!: string;
}

class ProbedTableDto {
  @Field(TEXT_MAP) options!: Options;
}

class JobProbeDto implements Exactly<JobProbe, JobProbeDto> {
  @Field(TEXT) catalog!: string;
  @Optional(FLAG) isWhole?: boolean;
  @Field(listOf(nested(ProbedPathDto))) paths!: ProbedPathDto[];
  @Field(listOf(nested(ProbedTableDto))) tables!: ProbedTableDto[];
}

/** For a gateway that runs apart, and for a plan. It is no part of the public API. */
@ApiExcludeController()
@Controller(DIRECTORY)
export class DirectoryController {
  constructor(private readonly queries: QueryPort) {}

  @Get()
  @CheckedOnBus
  find(@Who() caller: Caller, @Query() params: NameParams): Promise<NameInLog> {
    return this.queries.as(caller).find(params.catalog, params);
  }

  /** Of an object in a catalog that the gateway hosts. */
  @Get('impact')
  @CheckedOnBus
  impact(@Who() caller: Caller, @Query() params: HostedImpactParams): Promise<Impact> {
    const { catalog, kind, database, name, direction, column, jobs } = params;
    const request = {
      subject: { kind, path: { database, name } },
      direction,
      column,
      withoutJobs: jobs === 'none',
      isHosted: true,
    };
    return this.queries.as(caller).impact(catalog, request, params);
  }

  @Get('lineage')
  @CheckedOnBus
  lineage(@Who() caller: Caller, @Query() params: HostedLineageParams): Promise<Lineage> {
    const { catalog, database, name, column, direction } = params;
    return this.queries
      .as(caller)
      .lineage(catalog, { path: { database, name }, column, direction, isHosted: true }, params);
  }

  @Post('jobs')
  @HttpCode(200)
  @CheckedOnBus
  async jobs(@Who() caller: Caller, @Body() probe: JobProbeDto): Promise<{ items: readonly FoundJob[] }> {
    return { items: await this.queries.jobFinder(caller).find(probe) };
  }
}
