import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  type Answer,
  compareCodePoints,
  invalid,
  isInStore,
  type Listed,
  nameCursor,
  type Need,
  type PageRequest,
  pageSizeOf,
  type ReadOptions,
  toPage,
} from '#domain';
import { Stores } from '#events';
import { Pacer } from '#pacing';
import { type Caller, GuardedQuery } from '#server';
import { Timeline } from '../projection/timeline.js';

export class ListCatalogs extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly page: PageRequest,
    readonly options: ReadOptions,
    /** `store` narrows the list to those in Flink's catalog store. */
    readonly scope: 'all' | 'store' = 'all',
  ) {
    super();
  }

  needs(): Need[] {
    return [];
  }
}

@QueryHandler(ListCatalogs)
export class ListCatalogsHandler implements IQueryHandler<ListCatalogs> {
  constructor(
    private readonly timeline: Timeline,
    private readonly stores: Stores,
  ) {}

  async execute({ caller, page, options, scope }: ListCatalogs): Promise<Answer> {
    if (options.revision !== undefined) throw invalid('Each catalog has revisions of its own. List them with asOf.');
    const after = nameCursor(page);
    const size = pageSizeOf(page);
    const names = (await this.stores.log.names()).filter(
      (catalog) => compareCodePoints(catalog, after) > 0 && caller.rights.sees({ catalog }),
    );

    const found: Listed[] = [];
    const pacer = new Pacer();
    for (const name of names.sort(compareCodePoints)) {
      await pacer.share();
      const catalog = await (await this.timeline.reader(name, options)).catalog();
      if (!catalog || (scope === 'store' && !isInStore(name, catalog.definition))) continue;
      if (found.push({ name, id: catalog.id }) > size) break;
    }
    return { json: JSON.stringify(toPage(found, size, ({ name }) => ({ after: name }))) };
  }
}
