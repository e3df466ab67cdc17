import { Body, Controller, Delete, Param, Patch, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { WriteResult } from '#domain';
import { DatabaseRoute, FunctionDto, FunctionRoute, FUNCTIONS } from '#server';
import { checkSameName, nameIn } from './body-names.js';
import { OptionChangesDto } from './changes.dto.js';
import { type Commit, Commits } from './commit-parameter.js';
import { ChangeFlags, CreateFlags } from './write-flags.js';
import { Changes, Creates } from './write-routes.js';

@ApiTags('functions')
@Controller(FUNCTIONS)
export class FunctionsController {
  @Post()
  @Creates('Create a function. Its name is stored in lower case')
  create(
    @Param() at: DatabaseRoute,
    @Body() body: FunctionDto,
    @Commits(CreateFlags) commit: Commit,
  ): Promise<WriteResult> {
    const path = { database: at.database, name: nameIn(body) };
    return commit(at.catalog, { type: 'CreateFunction', path, function: body });
  }

  @Put(':function')
  @Changes('Replace a function')
  replace(
    @Param() at: FunctionRoute,
    @Body() body: FunctionDto,
    @Commits(ChangeFlags) commit: Commit,
  ): Promise<WriteResult> {
    checkSameName({ name: body.name?.toLowerCase() }, at.function.toLowerCase());
    return commit(at.catalog, { type: 'AlterFunction', path: at.path, alteration: body });
  }

  @Patch(':function')
  @Changes('Change the options of a function')
  change(
    @Param() at: FunctionRoute,
    @Body() body: OptionChangesDto,
    @Commits(ChangeFlags) commit: Commit,
  ): Promise<WriteResult> {
    return commit(at.catalog, { type: 'AlterFunction', path: at.path, alteration: body.changes });
  }

  @Delete(':function')
  @Changes('Drop a function')
  drop(@Param() at: FunctionRoute, @Commits(ChangeFlags) commit: Commit): Promise<WriteResult> {
    return commit(at.catalog, { type: 'DropFunction', path: at.path });
  }
}
