import type { SyncResult } from '#domain';
import {
  DescribedDto,
  type Exactly,
  Field,
  integer,
  listOf,
  nested,
  Optional,
  TableDto,
  TEXT,
  TEXTS,
  UnrecordedDto,
  WriteResultDto,
} from '#server';

export class SyncParams {
  @Optional(TEXT, 'Why, for the history') message?: string;
}

export class SyncResultDto extends WriteResultDto implements Exactly<SyncResult, SyncResultDto> {
  @Field(integer(0)) created!: number;
  @Field(integer(0)) changed!: number;
  @Field(integer(0)) dropped!: number;
  @Field(listOf(nested(UnrecordedDto)), { description: 'Each is left as it was last recorded' })
  unrecorded!: UnrecordedDto[];
}

class ReportedDatabaseDto extends DescribedDto {
  @Optional(listOf(nested(TableDto)), 'Tables and views, as their catalog returns them') tables?: TableDto[];
  @Optional(TEXTS, 'Tables and views that its catalog no longer has') droppedTables?: string[];
}

export class ReportDto {
  @Optional(listOf(nested(ReportedDatabaseDto))) databases?: ReportedDatabaseDto[];
  @Optional(TEXTS) droppedDatabases?: string[];
}
