import { Body, Controller, Delete, Param, Patch, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { WriteResult } from '#domain';
import { DatabaseRoute, ModelDto, ModelRoute, MODELS } from '#server';
import { checkSameName, nameIn } from './body-names.js';
import { DescribedChangesDto, RenameDto } from './changes.dto.js';
import { type Commit, Commits } from './commit-parameter.js';
import { ChangeFlags, CreateFlags } from './write-flags.js';
import { Changes, Creates } from './write-routes.js';

@ApiTags('models')
@Controller(MODELS)
export class ModelsController {
  @Post()
  @Creates('Create a model')
  create(
    @Param() at: DatabaseRoute,
    @Body() body: ModelDto,
    @Commits(CreateFlags) commit: Commit,
  ): Promise<WriteResult> {
    const path = { database: at.database, name: nameIn(body) };
    return commit(at.catalog, { type: 'CreateModel', path, model: body });
  }

  @Put(':model')
  @Changes('Replace a model')
  replace(@Param() at: ModelRoute, @Body() body: ModelDto, @Commits(ChangeFlags) commit: Commit): Promise<WriteResult> {
    checkSameName(body, at.model);
    return commit(at.catalog, { type: 'AlterModel', path: at.path, alteration: body });
  }

  @Patch(':model')
  @Changes('Change the comment or options of a model')
  change(
    @Param() at: ModelRoute,
    @Body() body: DescribedChangesDto,
    @Commits(ChangeFlags) commit: Commit,
  ): Promise<WriteResult> {
    return commit(at.catalog, { type: 'AlterModel', path: at.path, alteration: body.changes });
  }

  @Post(':model/rename')
  @Changes('Rename a model within its database')
  rename(
    @Param() at: ModelRoute,
    @Body() { newName }: RenameDto,
    @Commits(ChangeFlags) commit: Commit,
  ): Promise<WriteResult> {
    return commit(at.catalog, { type: 'RenameModel', path: at.path, newName });
  }

  @Delete(':model')
  @Changes('Drop a model')
  drop(@Param() at: ModelRoute, @Commits(ChangeFlags) commit: Commit): Promise<WriteResult> {
    return commit(at.catalog, { type: 'DropModel', path: at.path });
  }
}
