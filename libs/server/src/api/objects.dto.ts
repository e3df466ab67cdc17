import {
  FUNCTION_LANGUAGES,
  type FunctionInput,
  type FunctionResource,
  type Options,
  type PartitionSpec,
  RESOURCE_TYPES,
} from '#domain';
import { Field, FLAG, integer, listOf, nested, oneOf, Optional, TEXT, TEXT_MAP } from '../validation/fields.js';

/** Each object has one shape for reads and writes, so that what was read can be written back. */
export class ObjectDto {
  @Optional(TEXT, 'Required to create. A PUT may repeat it, but cannot change it') name?: string;
  @Optional(TEXT, 'Survives renames. Writes ignore it') id?: string;
  @Optional(integer(0), 'Of the commit that last changed it. Writes ignore it: use If-Match') revision?: number;
  @Optional(integer(-8.64e15), 'The `asOf` of the read, in epoch milliseconds. Writes ignore it') snapshot?: number;
  @Optional(TEXT_MAP, 'Secrets read as `******`. Writing that text back keeps them') options?: Options;
}

/** A catalog or a database. */
export class DescribedDto extends ObjectDto {
  @Optional(TEXT) comment?: string;
}

export class CatalogDto extends DescribedDto {
  @Optional(FLAG, 'Flink has taken it out of its catalog store. Writes ignore it') removedFromStore?: true;
}

export class PartitionDto extends DescribedDto {
  @Optional(TEXT_MAP, 'A value for each partition key. To create, give this or `name`') spec?: PartitionSpec;
}

class ResourceDto implements FunctionResource {
  @Field(oneOf(RESOURCE_TYPES)) type!: FunctionResource['type'];
  @Field(TEXT) uri!: string;
}

export class FunctionDto extends ObjectDto implements FunctionInput {
  @Field(TEXT) className!: string;
  @Optional(oneOf(FUNCTION_LANGUAGES), 'JAVA by default') language?: FunctionInput['language'];
  @Optional(listOf(nested(ResourceDto))) resources?: ResourceDto[];
}
