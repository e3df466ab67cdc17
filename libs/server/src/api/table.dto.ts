import {
  checkColumnCount,
  type ColumnInput,
  type DistributionInput,
  MAX_LENGTH,
  type PrimaryKeyInput,
  type TableInput,
  type TableKind,
  type Watermark,
} from '#domain';
import { Field, FLAG, integer, listOf, nested, oneOf, Optional, TEXT, TEXTS } from '../validation/fields.js';
import { DescribedDto } from './objects.dto.js';

export const TABLE_KIND = oneOf(['TABLE', 'VIEW'] satisfies TableKind[]);

class ColumnMetadataDto {
  @Optional(TEXT, "The column's name by default") key?: string;
  @Optional(FLAG) virtual?: boolean;
}

export class ColumnDto implements ColumnInput {
  @Field(TEXT) name!: string;
  @Field(TEXT, {
    optional: true,
    nullable: true,
    description: "A Flink type. A computed column's is derived, and reads as null when it is unknown",
  })
  type?: string | null;
  @Optional(TEXT, 'Makes it a computed column') expression?: string;
  @Optional(nested(ColumnMetadataDto), 'Makes it a metadata column') metadata?: ColumnMetadataDto;
  @Optional(TEXT) comment?: string;
}

export class WatermarkDto implements Watermark {
  @Field(TEXT) column!: string;
  @Field(TEXT) expression!: string;
}

export class PrimaryKeyDto implements PrimaryKeyInput {
  @Optional(TEXT, '`PK_<columns>` by default') name?: string;
  @Field(TEXTS) columns!: string[];
}

export class DistributionDto implements DistributionInput {
  @Optional(oneOf(['HASH', 'RANGE'])) kind?: DistributionInput['kind'];
  @Optional(TEXTS) keys?: string[];
  @Optional(integer(1, MAX_LENGTH)) buckets?: number;
}

export class TableDto extends DescribedDto implements TableInput {
  @Optional(TABLE_KIND) kind?: TableKind;
  @Field(listOf(nested(ColumnDto), checkColumnCount)) columns!: ColumnDto[];
  @Optional(nested(WatermarkDto)) watermark?: WatermarkDto;
  @Optional(nested(PrimaryKeyDto)) primaryKey?: PrimaryKeyDto;
  @Optional(nested(DistributionDto)) distribution?: DistributionDto;
  @Optional(TEXTS) partitionKeys?: string[];
  @Optional(TEXT, 'Of a view') originalQuery?: string;
  @Optional(TEXT, 'Of a view. The original query by default') expandedQuery?: string;
}
