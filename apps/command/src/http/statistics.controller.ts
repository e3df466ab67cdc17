import { Body, Controller, Param, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { WriteResult } from '#domain';
import { ColumnStatisticsDto, PartitionRoute, StatisticsDto, TABLE, TableRoute } from '#server';
import { ChangeFlags, Changes, Dispatcher, Write, type WriteHeaders } from './write-request.js';

@ApiTags('statistics')
@Controller(TABLE)
export class StatisticsController {
  constructor(private readonly dispatcher: Dispatcher) {}

  @Put('statistics')
  @Changes('Replace the statistics of a table')
  ofTable(
    @Param() at: TableRoute,
    @Body() body: StatisticsDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'AlterStatistics', path: at.path, statistics: body }, flags, write);
  }

  @Put('column-statistics')
  @Changes('Replace the column statistics of a table that is not partitioned')
  ofTableColumns(
    @Param() at: TableRoute,
    @Body() body: ColumnStatisticsDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const command = { type: 'AlterColumnStatistics', path: at.path, statistics: body } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Put('partitions/:partition/statistics')
  @Changes('Replace the statistics of a partition')
  ofPartition(
    @Param() at: PartitionRoute,
    @Body() body: StatisticsDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const command = { type: 'AlterStatistics', path: at.path, spec: at.spec, statistics: body } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Put('partitions/:partition/column-statistics')
  @Changes('Replace the column statistics of a partition')
  ofPartitionColumns(
    @Param() at: PartitionRoute,
    @Body() body: ColumnStatisticsDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const command = { type: 'AlterColumnStatistics', path: at.path, spec: at.spec, statistics: body } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }
}
