import { PageDto, someOf } from '#api';
import {
  JOB_STATES,
  type JobState,
  MAX_PAGE_SIZE,
  OBJECT_KINDS,
  type Page,
  SEARCH_FIELDS,
  SEARCH_LIMITS,
  type SearchField,
  type SearchHit,
  type SearchMatch,
  type SearchRequest,
  type TopicUse,
} from '#domain';
import { type Exactly, Field, FLAG, fromText, integer, listOf, nested, oneOf, Optional, TEXT } from '#server';

export class SearchParams implements Exactly<Omit<SearchRequest, 'fields'>, Omit<SearchParams, 'field'>> {
  @Field(TEXT, {
    description:
      'Plain text or a qualified name, found anywhere and in any case. `owner:NAME` and `tag:NAME` find a whole owner or tag, and `topic:NAME` what reads or writes a topic',
  })
  q!: string;
  @Optional(TEXT, 'Only in this catalog') catalog?: string;
  @Optional(TEXT, 'Only in databases of this name') database?: string;
  @Optional(someOf(SEARCH_FIELDS), 'Look only at these') field?: SearchField[];
  @Optional(TEXT, 'The whole path of one hit, to get all of its matches') object?: string;
  @Optional(oneOf(['strong', 'eventual']), '`eventual` does not wait for the read model')
  consistency?: SearchRequest['consistency'];
  @Optional(fromText(integer(1, MAX_PAGE_SIZE)), `The default is ${SEARCH_LIMITS.pageSize}`) pageSize?: number;
  @Optional(TEXT, 'The `nextPageToken` of the page before') pageToken?: string;
}

// The rest describe answers for the OpenAPI document.

class TopicUseDto implements Exactly<TopicUse, TopicUseDto> {
  @Field(TEXT, { description: 'Such as `kafka://broker:9092`' }) cluster!: string;
  @Optional(oneOf(['reads', 'writes']), 'Absent for a table that is on the topic') access?: TopicUse['access'];
  @Optional(TEXT, 'The table or view that is used') through?: string;
  @Optional(FLAG, 'A placeholder, a hint or a pattern that cannot be tried leaves it open') maybe?: boolean;
}

class SearchMatchDto implements Exactly<SearchMatch, SearchMatchDto> {
  @Field(oneOf(SEARCH_FIELDS)) field!: SearchField;
  @Optional(TEXT, "The option's key, or the column. A nested field is `column.field`") part?: string;
  @Field(TEXT, { description: 'With secrets masked. Of a long text, the part around the match' }) text!: string;
  @Optional(nested(TopicUseDto), 'Only in a search for a topic') topic?: TopicUseDto;
}

class SearchHitDto implements Exactly<SearchHit, SearchHitDto> {
  @Optional(TEXT, 'Absent for a job') catalog?: string;
  @Optional(TEXT, 'Absent for a catalog or a job') database?: string;
  @Optional(TEXT, 'Absent for a catalog or a database') name?: string;
  @Field(oneOf([...OBJECT_KINDS, 'job'])) kind!: SearchHit['kind'];
  @Field(listOf(nested(SearchMatchDto)), { description: 'The first few' }) matches!: SearchMatchDto[];
  @Optional(integer(1), 'How many are left out. A search with `object` gives them') moreMatches?: number;
  @Optional(oneOf(JOB_STATES), 'Of a job that uses a topic') state?: JobState;
  @Optional(TEXT, 'Of a job that uses a topic') owner?: string;
}

export class SearchDto extends PageDto implements Exactly<Page<SearchHit>, SearchDto> {
  @Field(listOf(nested(SearchHitDto))) items!: SearchHitDto[];
}
