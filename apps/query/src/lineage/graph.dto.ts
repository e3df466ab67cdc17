import { GapsDto, MaskedParams, UnanalysedDto } from '#api';
import {
  type ColumnDependents,
  type ColumnUse,
  DATASET_STORES,
  type Dependent,
  GRAPH_NODE_KINDS,
  type GraphEdge,
  type GraphNode,
  JOB_STATES,
  type JobState,
  type LineageGraph,
  type PathStep,
} from '#domain';
import { type Exactly, Field, FLAG, integer, listOf, nested, oneOf, Optional, TEXT, TEXTS } from '#server';

export class GraphParams extends MaskedParams {
  @Optional(TEXT, 'Start from this catalog. The default is the whole server') catalog?: string;
  @Optional(TEXT, 'Start from this database of the catalog') database?: string;
  @Optional(TEXT, 'Start from this table or view of the database') table?: string;
  @Optional(TEXT, 'Start from this job') job?: string;
  @Optional(TEXT, "Also give this column's path") column?: string;
  @Optional(TEXT, 'The id of the node that has the column. The default is that of `table`') node?: string;
}

export class ColumnDependentsParams extends MaskedParams {
  @Field(TEXT) catalog!: string;
  @Field(TEXT) database!: string;
  @Field(TEXT) table!: string;
}

// The rest describe answers for the OpenAPI document.

class DependentDto implements Exactly<Dependent, DependentDto> {
  @Field(oneOf(GRAPH_NODE_KINDS)) kind!: GraphNode['kind'];
  @Field(TEXT) name!: string;
  @Optional(TEXT) catalog?: string;
  @Optional(TEXT) database?: string;
  @Optional(TEXT) owner?: string;
  @Optional(oneOf(JOB_STATES), 'Of a job') state?: JobState;
}

class GraphNodeDto extends DependentDto implements Exactly<GraphNode, GraphNodeDto> {
  @Field(TEXT) id!: string;
  @Optional(TEXT, 'The job that declares the table') job?: string;
  @Optional(oneOf(DATASET_STORES), 'Of a dataset, and of a table that is on one') store?: GraphNode['store'];
  @Optional(TEXT, 'Such as `kafka://broker:9092/orders`') dataset?: string;
  @Field(TEXTS) columns!: string[];
  @Optional(FLAG, 'Set if the table does not exist, or cannot be read in its catalog') missing?: boolean;
}

class GraphEdgeDto implements Exactly<GraphEdge, GraphEdgeDto> {
  @Field(TEXT) from!: string;
  @Field(TEXT) to!: string;
}

class PathStepDto extends GraphEdgeDto implements Exactly<PathStep, PathStepDto> {
  @Optional(TEXT, 'An end at a job has no column') fromColumn?: string;
  @Optional(TEXT) toColumn?: string;
  @Field(oneOf(['DIRECT', 'INDIRECT'])) type!: PathStep['type'];
  @Optional(FLAG, 'Set if only a run tells of the step, which names no columns') assumed?: boolean;
}

export class LineageGraphDto extends GapsDto implements Exactly<LineageGraph, LineageGraphDto> {
  @Field(listOf(nested(GraphNodeDto))) nodes!: GraphNodeDto[];
  @Field(listOf(nested(GraphEdgeDto))) edges!: GraphEdgeDto[];
  @Optional(TEXT, 'The id of the table or the job that was asked about') focus?: string;
  @Optional(listOf(nested(PathStepDto)), 'With `column`') path?: PathStepDto[];
  @Field(integer(0), { description: 'How many tables are left out because they have no edge' }) unconnected!: number;
  @Optional(FLAG, 'Set if the graph reached its limit, and so lacks nodes') cut?: boolean;
}

class ColumnUseDto implements Exactly<ColumnUse, ColumnUseDto> {
  @Field(TEXT) column!: string;
  @Field(listOf(integer(0)), { description: "Positions in the answer's `dependents`" }) dependents!: number[];
  @Field(listOf(integer(0)), { description: "Positions in the answer's `unknown`" }) unknown!: number[];
  @Optional(integer(1), 'How many more there are, which the caller may not read') hidden?: number;
}

export class ColumnDependentsDto implements Exactly<ColumnDependents, ColumnDependentsDto> {
  @Field(listOf(nested(ColumnUseDto))) items!: ColumnUseDto[];
  @Field(listOf(nested(DependentDto))) dependents!: DependentDto[];
  @Field(listOf(nested(UnanalysedDto)), { description: 'What could not be analysed' }) unknown!: UnanalysedDto[];
}
