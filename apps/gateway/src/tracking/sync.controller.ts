import { Body, Controller, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { nameIn } from '#api';
import { databaseRef, type Observation, sightingOf } from '#catalogs';
import { checkMessage, type EntryRef, needToRead, type SyncResult, type SyncStatus } from '#domain';
import { type Caller, CATALOG, CatalogRoute, NothingDto, RouteNeeds, SyncStatusDto, Who } from '#server';
import { Hosting } from '../hosting.js';
import { ReportDto, SyncParams, SyncResultDto } from './sync.dto.js';

/** The rights that these routes need depend on their catalog, so each checks them itself. */
@ApiTags('catalogs')
@Controller(CATALOG)
export class SyncController {
  constructor(private readonly hosting: Hosting) {}

  @Post('sync')
  @RouteNeeds()
  @HttpCode(200)
  @ApiOperation({ summary: "Record a tracked catalog's changes now" })
  @ApiOkResponse({ type: SyncResultDto })
  async sync(
    @Who() caller: Caller,
    @Param() { catalog }: CatalogRoute,
    @Query() { message }: SyncParams,
  ): Promise<SyncResult> {
    caller.rights.require({ right: 'write', catalog });
    checkMessage(message);
    // Whoever asks for a sync has not made the changes that it finds, and is named only beside a message of their own.
    const log = message === undefined ? undefined : this.hosting.logFor(caller);
    const result = await this.hosting.tracker.sync(catalog, log, { message });
    // The server made the commits, so their notices name views and jobs anywhere.
    return caller.rights.allows({ right: 'read' }) ? result : { ...result, notices: undefined };
  }

  @Get('sync')
  @RouteNeeds()
  @ApiOperation({ summary: 'How the last sync of a tracked catalog went' })
  @ApiOkResponse({ type: SyncStatusDto })
  status(@Who() caller: Caller, @Param() { catalog }: CatalogRoute, @Query() _: NothingDto): Promise<SyncStatus> {
    caller.rights.require({ right: 'read', catalog });
    return this.hosting.tracker.status(catalog);
  }

  @Post('report')
  @RouteNeeds()
  @HttpCode(200)
  @ApiOperation({ summary: 'Record what Flink has found in a catalog that only Flink can open' })
  @ApiOkResponse({ type: SyncResultDto })
  report(
    @Who() caller: Caller,
    @Param() { catalog }: CatalogRoute,
    @Query() { message }: SyncParams,
    @Body() report: ReportDto,
  ): Promise<SyncResult> {
    const seen = observationOf(report);
    caller.rights.require(needToRead(catalog, undefined));
    for (const { database } of [...seen.present.map(({ ref }) => ref), ...seen.gone]) {
      caller.rights.require({ right: 'write', catalog, database });
    }
    checkMessage(message);
    return this.hosting.tracker.recordReport(catalog, seen, this.hosting.logAs(caller), { message });
  }
}

function observationOf({ databases = [], droppedDatabases = [] }: ReportDto): Observation {
  const parts = databases.map(({ tables = [], droppedTables = [], ...described }) => {
    const database = nameIn(described);
    const tableRef = (name: string): EntryRef => ({ kind: 'table', database, name });
    const present = [
      sightingOf(databaseRef(database), described),
      ...tables.map((table) => sightingOf(tableRef(nameIn(table)), table)),
    ];
    return { present, gone: droppedTables.map(tableRef) };
  });
  return {
    present: parts.flatMap(({ present }) => present),
    gone: [...parts.flatMap(({ gone }) => gone), ...droppedDatabases.map(databaseRef)],
  };
}
