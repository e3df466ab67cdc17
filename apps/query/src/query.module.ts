import { Global, Module } from '@nestjs/common';
import { Stores } from '#events';
import { QueryPort, ReadModelPort, Settings } from '#server';
import { AccessModule } from './access/access.module.js';
import { Answers } from './answers/answers.js';
import { Narrowing } from './answers/narrowing.js';
import { Revealer } from './answers/revealer.js';
import { BusQueryPort } from './bus-query-port.js';
import { ReadDiffHandler } from './comparing/read-diff.query.js';
import { ReadImpactHandler } from './comparing/read-impact.query.js';
import { FeedController } from './feed/feed.controller.js';
import { LiveFeeds } from './feed/live-feeds.js';
import { ReadFeedHandler } from './feed/read-feed.query.js';
import { AllCatalogs } from './history/all-catalogs.js';
import { CommitSpans } from './history/commit-spans.js';
import { CommitSummaries } from './history/commit-summaries.js';
import { LIFETIME_CONTROLLERS } from './history/lifetime.controller.js';
import { ReadActivityHandler } from './history/read-activity.query.js';
import { ReadDroppedHandler } from './history/read-dropped.query.js';
import { ReadLifetimeHandler } from './history/read-lifetime.query.js';
import { HistoryController } from './history/history.controller.js';
import { ReadBlameHandler } from './history/read-blame.query.js';
import { ReadCommitsHandler } from './history/read-commits.query.js';
import { GraphController } from './lineage/graph.controller.js';
import { ReadHistoryHandler } from './history/read-history.query.js';
import { FindJobsHandler } from './jobs/find-jobs.query.js';
import { JobsController } from './jobs/jobs.controller.js';
import { ReadJobsHandler } from './jobs/read-jobs.query.js';
import { Graphs } from './lineage/graphs.js';
import { LineageController } from './lineage/lineage.controller.js';
import { ReadColumnDependentsHandler } from './lineage/read-column-dependents.query.js';
import { ReadGraphHandler } from './lineage/read-graph.query.js';
import { ReadLineageHandler } from './lineage/read-lineage.query.js';
import { ReadTagLineageHandler } from './lineage/read-tag-lineage.query.js';
import { ListeningModule } from './listening/listening.module.js';
import { LocalReadModel } from './local-read-model.js';
import { DirectoryController } from './lookups/directory.controller.js';
import { FindCatalogHandler } from './lookups/find-catalog.query.js';
import { ListCatalogsHandler } from './lookups/list-catalogs.query.js';
import { ReadCatalogHandler } from './lookups/read-catalog.query.js';
import { MaintenanceController } from './maintenance/maintenance.controller.js';
import { Timeline } from './projection/timeline.js';
import { ReadModel } from './read-model/read-model.js';
import { readModelStore } from './read-model/stores/read-model-store.js';
import { SearchController } from './search/search.controller.js';
import { SearchHandler } from './search/search.query.js';

async function openReadModel(settings: Settings, { log }: Stores): Promise<ReadModel> {
  return ReadModel.open(await readModelStore(settings).open(), log);
}

/** The projection, and the query API on top of it. */
@Global()
@Module({
  imports: [AccessModule, ListeningModule],
  controllers: [
    DirectoryController,
    HistoryController,
    ...LIFETIME_CONTROLLERS,
    JobsController,
    SearchController,
    LineageController,
    GraphController,
    FeedController,
    MaintenanceController,
  ],
  providers: [
    { provide: ReadModel, useFactory: openReadModel, inject: [Settings, Stores] },
    Timeline,
    Answers,
    Revealer,
    Narrowing,
    LiveFeeds,
    FindCatalogHandler,
    ReadCatalogHandler,
    ListCatalogsHandler,
    ReadHistoryHandler,
    ReadDiffHandler,
    Graphs,
    ReadImpactHandler,
    ReadLineageHandler,
    ReadTagLineageHandler,
    ReadGraphHandler,
    ReadColumnDependentsHandler,
    CommitSpans,
    CommitSummaries,
    AllCatalogs,
    ReadCommitsHandler,
    ReadActivityHandler,
    ReadDroppedHandler,
    ReadLifetimeHandler,
    ReadBlameHandler,
    ReadJobsHandler,
    FindJobsHandler,
    SearchHandler,
    ReadFeedHandler,
    { provide: QueryPort, useClass: BusQueryPort },
    { provide: ReadModelPort, useClass: LocalReadModel },
  ],
  exports: [QueryPort, ReadModelPort, LiveFeeds],
})
export class QueryModule {}
