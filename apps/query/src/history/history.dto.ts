import { PageDto } from '#api';
import {
  type CatalogCommit,
  type ColumnBlame,
  type CommitSummary,
  type EventSummary,
  type EventType,
  type Page,
  SUMMARISED_EVENTS,
  type TableKind,
} from '#domain';
import {
  type Exactly,
  Field,
  type FieldKind,
  FLAG,
  fromText,
  INSTANT,
  integer,
  listOf,
  nested,
  oneOf,
  Optional,
  TEXT,
} from '#server';
import { RECENT_PAGE_SIZE, type RecentRequest } from './all-catalogs.js';

export class RecentParams implements Exactly<Omit<RecentRequest, 'asOf'>, RecentParams> {
  @Optional(TEXT, 'Only in this catalog') catalog?: string;
  @Optional(oneOf(['strong', 'eventual']), '`eventual` does not wait for the read model')
  consistency?: RecentRequest['consistency'];
  @Optional(fromText(integer(1, RECENT_PAGE_SIZE)), 'The most is the default') pageSize?: number;
  @Optional(TEXT, 'The `nextPageToken` of the page before') pageToken?: string;
}

export class ActivityParams extends RecentParams implements Exactly<RecentRequest, ActivityParams> {
  @Optional(INSTANT, 'Go back from this time: ISO 8601 with a zone, or epoch milliseconds') asOf?: number;
}

// The rest describe answers for the OpenAPI document.

class CommitOriginDto {
  @Field(integer(0), { description: 'Of the commit, so a read at this revision shows the result' }) revision!: number;
  @Field(TEXT) timestamp!: string;
  @Field(TEXT) principal!: string;
  @Optional(TEXT, 'For whom the principal said that it acted. It is not verified') onBehalfOf?: string;
  @Optional(TEXT) message?: string;
}

class EventSummaryDto implements Exactly<EventSummary, EventSummaryDto> {
  @Field(TEXT as FieldKind<EventType>, { description: 'Such as TableAltered' }) type!: EventType;
  @Optional(TEXT) database?: string;
  @Optional(TEXT, 'Of the table, function or model, after the event') name?: string;
  @Optional(oneOf<TableKind>(['TABLE', 'VIEW', 'MATERIALIZED_TABLE']), 'Of a table whose definition or name it changes')
  kind?: TableKind;
}

class CommitSummaryDto extends CommitOriginDto implements Exactly<CommitSummary, CommitSummaryDto> {
  @Field(integer(0), { description: 'Of its first event' }) firstRevision!: number;
  @Optional(TEXT, 'Of the first of `events`') statement?: string;
  @Optional(FLAG) overrodeGuard?: boolean;
  @Field(integer(1), { description: 'Those that the caller may see' }) eventCount!: number;
  @Field(listOf(nested(EventSummaryDto)), { description: `The first ${SUMMARISED_EVENTS}` }) events!: EventSummaryDto[];
  @Optional(listOf(nested(EventSummaryDto)), `The first ${SUMMARISED_EVENTS} drops among its further events`)
  laterDrops?: EventSummaryDto[];
}

class CatalogCommitDto extends CommitSummaryDto implements Exactly<CatalogCommit, CatalogCommitDto> {
  @Field(TEXT) catalog!: string;
}

export class ActivityDto extends PageDto implements Exactly<Page<CatalogCommit>, ActivityDto> {
  @Field(listOf(nested(CatalogCommitDto))) items!: CatalogCommitDto[];
}

export class CommitsDto extends PageDto implements Exactly<Page<CommitSummary>, CommitsDto> {
  @Field(listOf(nested(CommitSummaryDto))) items!: CommitSummaryDto[];
}

class ColumnBlameDto extends CommitOriginDto implements Exactly<ColumnBlame, ColumnBlameDto> {
  @Field(TEXT) column!: string;
}

export class BlameDto {
  @Field(listOf(nested(ColumnBlameDto))) items!: ColumnBlameDto[];
}
