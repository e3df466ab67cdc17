import {
  type Audience,
  JOB_STATES,
  type JobState,
  type NamedObject,
  OBJECT_KINDS,
  type Scope,
  type StoredBreaks,
} from '#domain';
import { type Exactly, Field, integer, listOf, nested, oneOf, Optional, TEXT, TEXTS } from '#server';

class ReadScopeDto implements Exactly<Scope, ReadScopeDto> {
  @Optional(TEXT) catalog?: string;
  @Optional(TEXT) database?: string;
}

class AudienceDto implements Exactly<Audience, AudienceDto> {
  @Field(listOf(nested(ReadScopeDto))) anyOf!: ReadScopeDto[];
  @Optional(listOf(nested(ReadScopeDto))) allOf?: ReadScopeDto[];
}

class NoticedJobDto implements Exactly<StoredBreaks['jobs'][number], NoticedJobDto> {
  @Field(TEXT) name!: string;
  @Optional(TEXT) owner?: string;
  @Field(oneOf(JOB_STATES)) state!: JobState;
  @Field(nested(AudienceDto), { description: 'Who may know of the job' }) audience!: AudienceDto;
}

class NoticedObjectDto implements Exactly<NamedObject, NoticedObjectDto> {
  @Field(oneOf(OBJECT_KINDS)) kind!: NamedObject['kind'];
  @Field(TEXT) catalog!: string;
  @Field(TEXT) database!: string;
  @Field(TEXT) name!: string;
}

export class NoticeBreaksDto implements Exactly<StoredBreaks, NoticeBreaksDto> {
  @Field(TEXTS) reasons!: string[];
  @Field(listOf(nested(NoticedObjectDto))) objects!: NoticedObjectDto[];
  @Field(listOf(nested(NoticedJobDto))) jobs!: NoticedJobDto[];
  @Field(integer(0)) otherObjects!: number;
  @Field(integer(0)) otherJobs!: number;
}
