import {
  ALL_KINDS,
  type BulkAnswer,
  LISTS_BY_KIND,
  MAX_BULK_READS,
  MAX_PAGE_SIZE,
  type NarrowKind,
  type ObjectPath,
  type PageRequest,
  type Read,
} from '#domain';
import {
  type Exactly,
  Field,
  type FieldKind,
  type FieldsOf,
  FLAG,
  integer,
  isRecord,
  listOf,
  nested,
  oneOf,
  Optional,
  satisfying,
  TEXT,
  TEXT_MAP,
  variant,
  variantsOf,
} from '#server';
import { forPlainKinds } from '../writing/kinds.dto.js';

// The domain's queries as JSON, for a bulk read.

/** A gateway that runs apart puts each name into a URL, where an empty one would address something else. */
const NAME: FieldKind<string> = satisfying(
  { type: 'string', minLength: 1 },
  'a name',
  (value) => typeof value === 'string' && value !== '',
);

class NamedPathDto implements Exactly<ObjectPath, NamedPathDto> {
  @Field(NAME) database!: string;
  @Field(NAME) name!: string;
}

const PAGE: FieldsOf<PageRequest> = { pageSize: Optional(integer(1, MAX_PAGE_SIZE)), pageToken: Optional(TEXT) };
const IN_DATABASE = { ...PAGE, database: Field(NAME) };
const AT_PATH = { path: Field(nested(NamedPathDto)) };
const AT_OWNER = { ...AT_PATH, spec: Optional(TEXT_MAP, "For a partition's") };
const kind = Optional(oneOf(Object.keys(LISTS_BY_KIND) as NarrowKind[]), 'Only tables of this kind');

const READS = variantsOf<Read>({
  GetCatalog: {},
  GetDescriptor: {},
  GetDefaultDatabase: {},
  GetRevision: {},
  ListDatabases: PAGE,
  GetDatabase: { name: Field(NAME) },
  ListTables: { ...IN_DATABASE, kind },
  GetTable: { ...AT_PATH, kind },
  ListPartitions: { ...PAGE, ...AT_PATH, spec: Optional(TEXT_MAP), filter: Optional(TEXT) },
  GetPartition: { ...AT_PATH, spec: Field(TEXT_MAP) },
  GetStatistics: AT_OWNER,
  GetColumnStatistics: AT_OWNER,
  GetDependents: { ...AT_PATH, kind: Field(oneOf(ALL_KINDS)), withoutJobs: Optional(FLAG) },
  ...forPlainKinds<Read>(({ title }) => ({ [`List${title}s`]: IN_DATABASE, [`Get${title}`]: AT_PATH })),
});

export class BulkReadDto {
  @Field(listOf(variant(READS)), { description: `Up to ${MAX_BULK_READS}` }) reads!: Read[];
}

const OBJECT = satisfying({ type: 'object', additionalProperties: true }, 'an object', isRecord);

class ReadOutcomeDto {
  @Optional(OBJECT, "What the read's own route answers") value?: object;
  @Optional(OBJECT, "How the read's own route refuses") problem?: object;
}

export class BulkAnswerDto implements Exactly<Omit<BulkAnswer, 'items'>, Omit<BulkAnswerDto, 'items'>> {
  @Optional(integer(0), 'Give it as `revision` with the rest of the reads') revision?: number;
  @Field(listOf(nested(ReadOutcomeDto)), { description: 'For the first reads, in their order. Send the rest again' })
  items!: ReadOutcomeDto[];
}
