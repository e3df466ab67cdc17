import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Caller, CatalogRoute } from '#server';
import type { Answer } from '../reading/answers.js';
import { ReadHistory } from '../reading/read-history.query.js';
import { HistoryDto } from './pages.dto.js';
import { HistoryParams, TableHistoryParams } from './read-request.js';
import { OfEachSubject } from './subject-routes.js';

@ApiTags('history')
@Controller()
export class HistoryController {
  constructor(private readonly bus: QueryBus) {}

  @OfEachSubject('history', {
    summaries: {
      catalog: 'List the changes to a catalog itself',
      database: 'List the changes to a database itself',
      table: 'List the changes to the table or view that has or last had this name, through renames',
      function: 'List the changes to a function',
      model: 'List the changes to a model, through renames',
    },
    paramsOf: (kind) => (kind === 'table' ? TableHistoryParams : HistoryParams),
    answer: HistoryDto,
  })
  history(caller: Caller, { catalog, subject }: CatalogRoute, params: TableHistoryParams): Promise<Answer> {
    const { include, page, order } = params;
    return this.bus.execute(new ReadHistory(caller, catalog, { subject, include, ...page, order }, params));
  }
}
