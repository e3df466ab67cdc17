import {
  type Gaps,
  type Lineage,
  LINEAGE_DIRECTIONS,
  type LineageColumn,
  type LineageDirection,
  type LineageEdge,
  OBJECT_KINDS,
  type Position,
  type ReadOptions,
  type TagLineage,
  type Unanalysed,
  type Via,
} from '#domain';
import { FLAG, type Exactly, Field, INSTANT, integer, listOf, nested, oneOf, Optional, TEXT, TEXTS } from '#server';
import { MaskedParams, ReadParams } from './read-request.js';

export class DependentsParams extends ReadParams {
  @Optional(TEXT, 'Only what uses this column') column?: string;
}

export class LineageParams extends MaskedParams {
  @Optional(TEXT, 'A column, or `column.field`. The default is every column') column?: string;
  @Optional(oneOf(LINEAGE_DIRECTIONS), 'The default is `downstream`') direction?: LineageDirection;
}

export class TagLineageParams {
  @Field(TEXT) tag!: string;
  @Optional(oneOf(LINEAGE_DIRECTIONS), 'The default is `downstream`') direction?: LineageDirection;
  @Optional(INSTANT, 'Read the past: ISO 8601 with a zone, or epoch milliseconds') asOf?: number;
  @Optional(oneOf(['strong', 'eventual']), '`eventual` does not wait for the read model')
  consistency?: ReadOptions['consistency'];
}

// The rest describe answers for the OpenAPI document.

class LineageColumnDto implements Exactly<LineageColumn, LineageColumnDto> {
  @Field(TEXT) catalog!: string;
  @Field(TEXT) database!: string;
  @Field(TEXT) name!: string;
  @Optional(TEXT, 'The job that declares the table, if no catalog holds it') job?: string;
  @Field(TEXT) column!: string;
  @Optional(TEXTS, 'The names that lead to a field inside a ROW') field?: string[];
}

class ViaDto implements Exactly<Via, ViaDto> {
  @Field(oneOf([...OBJECT_KINDS, 'job'])) kind!: Via['kind'];
  @Field(TEXT) name!: string;
}

class LineageEdgeDto implements Exactly<LineageEdge, LineageEdgeDto> {
  @Field(nested(LineageColumnDto)) from!: LineageColumnDto;
  @Field(nested(LineageColumnDto)) to!: LineageColumnDto;
  @Field(oneOf(['DIRECT', 'INDIRECT'])) type!: LineageEdge['type'];
  @Field(nested(ViaDto), { description: 'What makes the edge' }) via!: ViaDto;
  @Field(integer(1), { description: 'The fewest steps from what was asked about' }) depth!: number;
  @Optional(TEXT, 'Set if the ends are two definitions of this one topic, database table or path') dataset?: string;
  @Optional(FLAG, 'Set if only a run tells of the edge, which names no columns') assumed?: boolean;
}

class ScriptPositionDto implements Exactly<Position, ScriptPositionDto> {
  @Field(integer(1)) line!: number;
  @Field(integer(1)) column!: number;
}

export class UnanalysedDto extends ViaDto implements Exactly<Unanalysed, UnanalysedDto> {
  @Optional(TEXT, 'Of a view or a table') catalog?: string;
  @Optional(TEXT) database?: string;
  @Field(TEXT) cause!: string;
  @Field(TEXT) message!: string;
  @Optional(nested(ScriptPositionDto), "In a job's script") position?: ScriptPositionDto;
}

export class GapsDto implements Exactly<Gaps, GapsDto> {
  @Optional(listOf(nested(UnanalysedDto)), 'What could not be analysed') unknown?: UnanalysedDto[];
  @Optional(integer(1), 'How many more there are, which the caller may not read') hidden?: number;
}

export class LineageDto extends GapsDto implements Exactly<Lineage, LineageDto> {
  @Field(listOf(nested(LineageEdgeDto))) items!: LineageEdgeDto[];
}

export class TagLineageDto extends LineageDto implements Exactly<TagLineage, TagLineageDto> {
  @Field(listOf(nested(LineageColumnDto)), { description: 'The columns that have the tag' })
  tagged!: LineageColumnDto[];
}
