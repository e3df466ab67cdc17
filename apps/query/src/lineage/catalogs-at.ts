import {
  answer,
  type AnswerTo,
  canListContents,
  catalogNotExist,
  type CatalogQuery,
  type Queries,
  type QueryType,
} from '#domain';
import { Memo } from '#lineage';
import { sqlAnalyser } from '#sql';
import type { IndexedReader } from '../read-model/indexed-reader.js';

/** The log's catalogs at one point in time, for one question. Secrets are masked, and nothing else is hidden. */
export class CatalogsAt {
  private readonly answers = new Memo<Promise<AnswerTo<QueryType>>>();
  private readonly contents = new Memo<Promise<boolean>>();

  constructor(
    readonly readerOf: (catalog: string) => Promise<IndexedReader | undefined>,
    /** Answers for the catalogs whose contents are outside the log. They have no past. */
    private readonly hosted?: Pick<Queries, 'ask'>,
  ) {}

  ask<Q extends CatalogQuery>(catalog: string, query: Q): Promise<AnswerTo<Q['type']>> {
    return this.answers.of(JSON.stringify([catalog, query]), async () => {
      const reader = await this.readerOf(catalog);
      if (this.hosted && !(await this.isInLog(catalog, reader))) return this.hosted.ask(catalog, query);
      if (!reader) throw catalogNotExist(catalog);
      return JSON.parse(JSON.stringify(await answer(query, reader, sqlAnalyser))) as AnswerTo<QueryType>;
    });
  }

  private isInLog(catalog: string, reader: IndexedReader | undefined): Promise<boolean> {
    return this.contents.of(catalog, async () => {
      const entry = await reader?.catalog();
      return reader && entry ? canListContents(reader, entry.definition) : false;
    });
  }
}
