import { Body, Controller, Delete, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { WriteResult } from '#domain';
import { CatalogDto, CatalogRoute, CATALOGS } from '#server';
import { DescribedChangesDto } from './changes.dto.js';
import {
  ChangeFlags,
  Changes,
  checkSameName,
  CreateFlags,
  Creates,
  Dispatcher,
  nameIn,
  Write,
  WriteFlags,
  type WriteHeaders,
} from './write-request.js';

@ApiTags('catalogs')
@Controller(CATALOGS)
export class CatalogsController {
  constructor(private readonly dispatcher: Dispatcher) {}

  @Post()
  @Creates('Create a catalog, of the type in its option `type`')
  create(@Body() body: CatalogDto, @Query() flags: CreateFlags, @Write() write: WriteHeaders): Promise<WriteResult> {
    return this.dispatcher.send(nameIn(body), { type: 'CreateCatalog', descriptor: body }, flags, write);
  }

  @Put(':catalog')
  @Changes('Replace the comment and options of a catalog')
  replace(
    @Param() at: CatalogRoute,
    @Body() body: CatalogDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    checkSameName(body, at.catalog);
    return this.dispatcher.send(at.catalog, { type: 'AlterCatalog', alteration: body }, flags, write);
  }

  @Patch(':catalog')
  @Changes('Change the comment or options of a catalog')
  change(
    @Param() at: CatalogRoute,
    @Body() body: DescribedChangesDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'AlterCatalog', alteration: body.changes }, flags, write);
  }

  @Delete(':catalog')
  @Changes('Drop a catalog and all that it holds. Its past stays readable')
  drop(@Param() at: CatalogRoute, @Query() flags: ChangeFlags, @Write() write: WriteHeaders): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'DropCatalog' }, flags, write);
  }

  @Put(':catalog/descriptor')
  @Changes("Put a descriptor of any type in Flink's catalog store")
  store(
    @Param() at: CatalogRoute,
    @Body() body: CatalogDto,
    @Query() flags: WriteFlags,
    @Write() write: WriteHeaders,
  ): Promise<WriteResult> {
    checkSameName(body, at.catalog);
    return this.dispatcher.send(at.catalog, { type: 'StoreDescriptor', descriptor: body }, flags, write);
  }

  @Delete(':catalog/descriptor')
  @Changes("Take a descriptor out of Flink's catalog store. What the catalog holds in the log remains")
  remove(@Param() at: CatalogRoute, @Query() flags: ChangeFlags, @Write() write: WriteHeaders): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'RemoveDescriptor' }, flags, write);
  }
}
