import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import { type NameInLog, nameInLog, type Need, needToRead, NO_REVISION, type ReadOptions } from '#domain';
import { type Caller, GuardedQuery } from '#server';
import { Timeline } from '../projection/timeline.js';

/** Looks a catalog's name up for the router. A name that the log lacks is an answer, and no refusal. */
export class FindCatalog extends GuardedQuery<NameInLog> {
  constructor(
    readonly caller: Caller,
    readonly catalog: string,
    readonly options: ReadOptions,
  ) {
    super();
  }

  needs(): Need[] {
    return [needToRead(this.catalog, undefined)];
  }
}

@QueryHandler(FindCatalog)
export class FindCatalogHandler implements IQueryHandler<FindCatalog> {
  constructor(private readonly timeline: Timeline) {}

  async execute({ catalog, options }: FindCatalog): Promise<NameInLog> {
    const reader = await this.timeline.reader(catalog, options, {}, { type: 'GetCatalog' });
    return nameInLog(await reader.catalog(), reader.revision !== NO_REVISION);
  }
}
