import { Body, Controller, Delete, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { WriteResult } from '#domain';
import { DatabaseRoute, FunctionDto, FunctionRoute, FUNCTIONS } from '#server';
import { OptionChangesDto } from './changes.dto.js';
import {
  ChangeFlags,
  Changes,
  checkSameName,
  CreateFlags,
  Creates,
  Dispatcher,
  nameIn,
  Write,
  type WriteHeaders,
} from './write-request.js';

@ApiTags('functions')
@Controller(FUNCTIONS)
export class FunctionsController {
  constructor(private readonly dispatcher: Dispatcher) {}

  @Post()
  @Creates('Create a function. Its name is stored in lower case')
  create(
    @Param() at: DatabaseRoute,
    @Body() body: FunctionDto,
    @Query() flags: CreateFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const path = { database: at.database, name: nameIn(body) };
    return this.dispatcher.send(at.catalog, { type: 'CreateFunction', path, function: body }, flags, write);
  }

  @Put(':function')
  @Changes('Replace a function')
  replace(
    @Param() at: FunctionRoute,
    @Body() body: FunctionDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    checkSameName({ name: body.name?.toLowerCase() }, at.function.toLowerCase());
    return this.dispatcher.send(at.catalog, { type: 'AlterFunction', path: at.path, alteration: body }, flags, write);
  }

  @Patch(':function')
  @Changes('Change the options of a function')
  change(
    @Param() at: FunctionRoute,
    @Body() body: OptionChangesDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const command = { type: 'AlterFunction', path: at.path, alteration: body.changes } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Delete(':function')
  @Changes('Drop a function')
  drop(@Param() at: FunctionRoute, @Query() flags: ChangeFlags, @Write() write: WriteHeaders): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'DropFunction', path: at.path }, flags, write);
  }
}
