import { Body, Controller, Delete, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { WriteResult } from '#domain';
import { CatalogRoute, DatabaseRoute, DATABASES, DescribedDto } from '#server';
import { DescribedChangesDto } from './changes.dto.js';
import {
  ChangeFlags,
  Changes,
  checkSameName,
  CreateFlags,
  Creates,
  Dispatcher,
  DropDatabaseFlags,
  nameIn,
  Write,
  type WriteHeaders,
} from './write-request.js';

@ApiTags('databases')
@Controller(DATABASES)
export class DatabasesController {
  constructor(private readonly dispatcher: Dispatcher) {}

  @Post()
  @Creates('Create a database')
  create(
    @Param() at: CatalogRoute,
    @Body() body: DescribedDto,
    @Query() flags: CreateFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    return this.dispatcher.send(
      at.catalog,
      { type: 'CreateDatabase', name: nameIn(body), database: body },
      flags,
      write,
    );
  }

  @Put(':database')
  @Changes('Replace the comment and options of a database')
  replace(
    @Param() at: DatabaseRoute,
    @Body() body: DescribedDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    checkSameName(body, at.database);
    const command = { type: 'AlterDatabase', name: at.database, alteration: body } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Patch(':database')
  @Changes('Change the comment or options of a database')
  change(
    @Param() at: DatabaseRoute,
    @Body() body: DescribedChangesDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    const command = { type: 'AlterDatabase', name: at.database, alteration: body.changes } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Delete(':database')
  @Changes('Drop a database')
  drop(
    @Param() at: DatabaseRoute,
    @Query() flags: DropDatabaseFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'DropDatabase', name: at.database }, flags, write);
  }
}
