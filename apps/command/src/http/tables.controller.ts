import { Body, Controller, Delete, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { invalid, type TableInput, type TableKind, type WriteResult } from '#domain';
import { DatabaseRoute, RouteKind, TABLE_LISTS, TableDto, TableRoute } from '#server';
import { RenameDto, TableChangesDto } from './changes.dto.js';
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

@ApiTags('tables')
@Controller(TABLE_LISTS)
export class TablesController {
  constructor(private readonly dispatcher: Dispatcher) {}

  @Post()
  @Creates('Create a table or view')
  create(
    @Param() at: DatabaseRoute,
    @Body() body: TableDto,
    @Query() flags: CreateFlags,
    @Write() write: WriteHeaders,
    @RouteKind() kind?: TableKind,
  ): Promise<WriteResult> {
    const path = { database: at.database, name: nameIn(body) };
    return this.dispatcher.send(at.catalog, { type: 'CreateTable', path, table: ofKind(body, kind) }, flags, write);
  }

  @Put(':table')
  @Changes('Replace the whole definition of a table or view')
  replace(
    @Param() at: TableRoute,
    @Body() body: TableDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
    @RouteKind() kind?: TableKind,
  ): Promise<WriteResult> {
    checkSameName(body, at.table);
    const command = { type: 'AlterTable', path: at.path, kind, alteration: ofKind(body, kind) } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Patch(':table')
  @Changes('Apply changes to the current definition, so that concurrent changes all survive')
  change(
    @Param() at: TableRoute,
    @Body() body: TableChangesDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
    @RouteKind() kind?: TableKind,
  ): Promise<WriteResult> {
    const command = { type: 'AlterTable', path: at.path, kind, alteration: body.changes } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Post(':table/rename')
  @Changes('Rename a table or view within its database')
  rename(
    @Param() at: TableRoute,
    @Body() body: RenameDto,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
    @RouteKind() kind?: TableKind,
  ): Promise<WriteResult> {
    const command = { type: 'RenameTable', path: at.path, kind, newName: body.newName } as const;
    return this.dispatcher.send(at.catalog, command, flags, write);
  }

  @Delete(':table')
  @Changes('Drop a table or view')
  drop(
    @Param() at: TableRoute,
    @Query() flags: ChangeFlags,
    @Write() write: WriteHeaders,
    @RouteKind() kind?: TableKind,
  ): Promise<WriteResult> {
    return this.dispatcher.send(at.catalog, { type: 'DropTable', path: at.path, kind }, flags, write);
  }
}

function ofKind(table: TableInput, kind: TableKind | undefined): TableInput {
  if (kind && table.kind && table.kind !== kind) throw invalid(`body.kind must be ${kind} on this route.`);
  return { ...table, kind: kind ?? table.kind };
}
