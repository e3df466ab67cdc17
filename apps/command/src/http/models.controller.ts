import { Body, Controller, Delete, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { WriteResult } from '#domain';
import { DatabaseRoute, ModelDto, ModelRoute, MODELS } from '#server';
import { DescribedChangesDto, RenameDto } from './changes.dto.js';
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

@ApiTags('models')
@Controller(MODELS)
export class ModelsController {
  constructor(private readonly dispatcher: Dispatcher) {}

  @Post()
  @Creates('Create a model')
  create(
    @Param() at: DatabaseRoute,
    @Body() body: ModelDto,
    @Query() flags: CreateFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const path = { database: at.database, name: nameIn(body) };
    return this.dispatcher.send(at.catalog, { type: 'CreateModel', path, model: body }, flags, write);
  }

  @Put(':model')
  @Changes('Replace a model')
  replace(
    @Param() at: ModelRoute,
    @Body() body: ModelDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    checkSameName(body, at.model);
    return this.dispatcher.send(at.catalog, { type: 'AlterModel', path: at.path, alteration: body }, flags, write);
  }

  @Patch(':model')
  @Changes('Change the comment or options of a model')
  change(
    @Param() at: ModelRoute,
    @Body() body: DescribedChangesDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const command = { type: 'AlterModel', path: at.path, alteration: body.changes } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Post(':model/rename')
  @Changes('Rename a model within its database')
  rename(
    @Param() at: ModelRoute,
    @Body() { newName }: RenameDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'RenameModel', path: at.path, newName }, flags, write);
  }

  @Delete(':model')
  @Changes('Drop a model')
  drop(@Param() at: ModelRoute, @Query() flags: ChangeFlags, @Write() write: WriteHeaders): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'DropModel', path: at.path }, flags, write);
  }
}
