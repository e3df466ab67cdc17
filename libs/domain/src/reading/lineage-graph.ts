import type { Dataset } from '../datasets/dataset.js';
import type { JobState } from '../jobs/job.js';
import type { Gaps, LineageEdge, Unanalysed } from './lineage.js';

export const GRAPH_NODE_KINDS = ['table', 'view', 'materialized-table', 'job', 'dataset'] as const;

/** What a graph starts from: a table, a database, a catalog, a job, or with none of these the whole server. */
export interface GraphRequest {
  readonly catalog?: string;
  readonly database?: string;
  readonly table?: string;
  readonly job?: string;
  /** Asks for the path of this column too. */
  readonly column?: string;
  /** The id of the node that has the column. By default, that of `table`. */
  readonly node?: string;
}

export interface GraphNode {
  /** The same in every answer, for as long as the name stays. */
  readonly id: string;
  readonly kind: (typeof GRAPH_NODE_KINDS)[number];
  readonly name: string;
  readonly catalog?: string;
  readonly database?: string;
  /** The job that declares a table which is on no known dataset. Any other declared table is drawn as its dataset. */
  readonly job?: string;
  readonly owner?: string;
  /** Of a job. */
  readonly state?: JobState;
  /** Of a dataset, and of a table that is on one. */
  readonly store?: Dataset['store'];
  readonly dataset?: string;
  /** A dataset has those that the jobs in the graph declare. */
  readonly columns: readonly string[];
  /** Set for a table that is used, and does not exist or cannot be read in its catalog. */
  readonly missing?: boolean;
}

/** Rows go from one node to the other. */
export interface GraphEdge {
  readonly from: string;
  readonly to: string;
}

export function edgeKey({ from, to }: GraphEdge): string {
  return JSON.stringify([from, to]);
}

/** A column's step along an edge, or within a table. An end at a job has no column. */
export interface PathStep extends GraphEdge, Pick<LineageEdge, 'type' | 'assumed'> {
  readonly fromColumn?: string;
  readonly toColumn?: string;
}

export interface LineageGraph extends Gaps {
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
  /** The id of the table or the job that was asked about. */
  readonly focus?: string;
  /** With `column`: where its values come from, and where they go. */
  readonly path?: readonly PathStep[];
  /** How many tables of a database, a catalog or the server are left out because they have no edge. */
  readonly unconnected: number;
  /** Set if the graph reached its limit, and so lacks nodes. */
  readonly cut?: boolean;
}

export type Dependent = Pick<GraphNode, 'kind' | 'name' | 'catalog' | 'database' | 'owner' | 'state'>;

/** What uses each column of one table. */
export interface ColumnDependents {
  readonly dependents: readonly Dependent[];
  readonly unknown: readonly Unanalysed[];
  readonly items: readonly ColumnUse[];
}

export interface ColumnUse extends Pick<Gaps, 'hidden'> {
  readonly column: string;
  /** Positions in the answer's `dependents`, the nearest first. */
  readonly dependents: readonly number[];
  /** Positions in the answer's `unknown`. */
  readonly unknown: readonly number[];
}
