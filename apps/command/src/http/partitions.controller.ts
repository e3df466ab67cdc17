import { Body, Controller, Delete, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { invalid, matchesPartialSpec, parsePartitionName, type PartitionSpec, type WriteResult } from '#domain';
import { PartitionDto, PartitionRoute, PARTITIONS, TableRoute } from '#server';
import { DescribedChangesDto } from './changes.dto.js';
import { ChangeFlags, Changes, CreateFlags, Creates, Dispatcher, Write, type WriteHeaders } from './write-request.js';

@ApiTags('partitions')
@Controller(PARTITIONS)
export class PartitionsController {
  constructor(private readonly dispatcher: Dispatcher) {}

  @Post()
  @Creates('Add a partition')
  create(
    @Param() at: TableRoute,
    @Body() body: PartitionDto,
    @Query() flags: CreateFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const command = { type: 'CreatePartition', path: at.path, spec: specIn(body), partition: body } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Put(':partition')
  @Changes('Replace the comment and options of a partition')
  replace(
    @Param() at: PartitionRoute,
    @Body() body: PartitionDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const command = { type: 'AlterPartition', path: at.path, spec: specIn(body, at.spec), alteration: body } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Patch(':partition')
  @Changes('Change the comment or options of a partition')
  change(
    @Param() at: PartitionRoute,
    @Body() body: DescribedChangesDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const command = { type: 'AlterPartition', path: at.path, spec: at.spec, alteration: body.changes } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Delete(':partition')
  @Changes('Drop a partition')
  drop(@Param() at: PartitionRoute, @Query() flags: ChangeFlags, @Write() write: WriteHeaders): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'DropPartition', path: at.path, spec: at.spec }, flags, write);
  }
}

/** The URL, `spec` and `name` can each say which partition is meant. Those that do must agree. */
function specIn({ spec, name }: PartitionDto, inUrl?: PartitionSpec): PartitionSpec {
  const named = name === undefined ? undefined : parsePartitionName(name);
  const [first, ...others] = [inUrl, spec, named].filter((given) => given !== undefined);
  if (!first) throw invalid('body.spec is required.');
  if (!others.every((other) => matchesPartialSpec(other, first) && matchesPartialSpec(first, other))) {
    throw invalid('The URL, body.spec and body.name must all mean the same partition.');
  }
  return first;
}
