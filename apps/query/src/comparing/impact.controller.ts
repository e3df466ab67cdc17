import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { hasCode, type ImpactRequest } from '#domain';
import { type Caller, type FunctionRoute, type ModelRoute, type TableRoute, toExplain } from '#server';
import { ReadParams } from '../http/read-request.js';
import { OfEachSubject } from '../http/subject-routes.js';
import type { Answer } from '../reading/answers.js';
import { ImpactDto } from './comparing.dto.js';
import { ReadImpact } from './read-impact.query.js';

type ObjectRoute = TableRoute | FunctionRoute | ModelRoute;

@ApiTags('impact')
@Controller()
export class ImpactController {
  constructor(private readonly bus: QueryBus) {}

  @OfEachSubject('dependents', {
    summaries: {
      table: 'List what uses a table or view, through any depth',
      function: 'List what uses a function, through any depth',
      model: 'List what uses a model, through any depth',
    },
    paramsOf: () => ReadParams,
    answer: ImpactDto,
  })
  dependents(caller: Caller, at: ObjectRoute, params: ReadParams): Promise<Answer> {
    return this.impact(caller, at, 'dependents', params);
  }

  @OfEachSubject('dependencies', {
    summaries: { table: 'List what a table or view uses, through any depth' },
    paramsOf: () => ReadParams,
    answer: ImpactDto,
  })
  dependencies(caller: Caller, at: TableRoute, params: ReadParams): Promise<Answer> {
    return this.impact(caller, at, 'dependencies', params);
  }

  private impact(
    caller: Caller,
    { catalog, subject }: ObjectRoute,
    direction: ImpactRequest['direction'],
    params: ReadParams,
  ): Promise<Answer> {
    return this.bus.execute(new ReadImpact(caller, catalog, { subject, direction }, params)).catch((error: unknown) => {
      // The log does not know of a catalog whose descriptor is in a store or in the settings.
      throw hasCode(error, 'not_found') ? toExplain(catalog, error, { items: [] }) : error;
    });
  }
}
