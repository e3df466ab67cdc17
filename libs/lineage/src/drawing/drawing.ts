import { type Dataset, datasetOf, edgeKey, type GraphEdge, type GraphNode } from '#domain';
import type { Findings } from '../graph/findings.js';
import type { Flow } from '../graph/flow.js';
import type { Graph } from '../graph/graph.js';
import { refOf, tableKey } from '../graph/sources.js';
import type { TableRef } from '../tracing/trace.js';
import { DatasetNodes, nodeOfJob, nodeOfTable } from './nodes.js';

interface Drawn {
  readonly table: TableRef;
  readonly node: GraphNode;
  readonly columns: readonly string[];
  readonly dataset?: Dataset;
}

/** The tables, jobs and datasets that a walk has met, as far as the caller may know of them. */
export class Drawing {
  private readonly tables = new Map<string, Drawn>();
  private readonly flows = new Set<Flow>();
  private readonly byId = new Map<string, GraphNode>();
  private readonly datasets = new DatasetNodes();
  /** By the key of each table that is drawn as its dataset, or that shares it with another. */
  private readonly datasetsOfTables = new Map<string, GraphNode>();
  private readonly overlaps = new Map<string, GraphEdge>();

  constructor(
    private readonly graph: Graph,
    private readonly findings: Findings,
  ) {}

  get size(): number {
    return this.byId.size;
  }

  nodeOf(table: TableRef): GraphNode | undefined {
    return this.tables.get(tableKey(table))?.node;
  }

  datasetOf(table: TableRef): GraphNode | undefined {
    return this.datasetsOfTables.get(tableKey(table));
  }

  /** The definitions that a node stands for. */
  tablesAt(id: string): TableRef[] {
    return [...this.tables.values()].filter(({ node }) => node.id === id).map(({ table }) => table);
  }

  async addTable(table: TableRef): Promise<void> {
    const key = tableKey(table);
    if (this.tables.has(key)) return;
    if (!this.findings.seesTable(table)) {
      this.findings.hideObject({ ...refOf(table), kind: 'table' });
      return;
    }
    const definition = await this.graph.definitionOf(table);
    const [own, dataset] = [nodeOfTable(table, definition), definition && datasetOf(definition)];
    const node = table.job !== undefined && dataset ? this.addDataset(key, dataset) : own;
    this.tables.set(key, { table: refOf(table), node, columns: own.columns, dataset });
    this.byId.set(node.id, node);
  }

  addFlow(flow: Flow): void {
    this.findings.noteAllOf(flow);
    if (!this.findings.seesFlow(flow)) {
      if ('job' in flow.maker) this.findings.hideObject(flow.via);
      return;
    }
    this.flows.add(flow);
    const job = 'job' in flow.maker && nodeOfJob(flow.maker.job);
    if (job) this.byId.set(job.id, job);
  }

  /** Two definitions of one dataset. A list of topics or a pattern has a node of its own, which the single topic leads to. */
  async addAliases(one: TableRef, other: TableRef): Promise<void> {
    for (const table of [one, other]) await this.addTable(table);
    const [a, b] = [this.tables.get(tableKey(one))?.dataset, this.tables.get(tableKey(other))?.dataset];
    if (!a || !b) return;
    const ids = [this.addDataset(tableKey(one), a).id, this.addDataset(tableKey(other), b).id] as const;
    const [from, to] = isSingle(b) ? [ids[1], ids[0]] : ids;
    if (from !== to && !this.overlaps.has(edgeKey({ from: to, to: from })))
      this.overlaps.set(edgeKey({ from, to }), { from, to });
  }

  nodes(): GraphNode[] {
    const columns = new Map<string, string[]>();
    for (const { node, columns: own } of this.tables.values())
      columns.set(node.id, [...new Set([...(columns.get(node.id) ?? []), ...own])]);
    return Array.from(this.byId.values(), (node) => ({ ...node, columns: columns.get(node.id) ?? [] }));
  }

  edges(): GraphEdge[] {
    const ofFlows = [...this.flows].flatMap((flow) => this.edgesOf(flow)).filter(({ from, to }) => from !== to);
    const edges = [...ofFlows, ...this.edgesToDatasets(ofFlows), ...this.overlaps.values()];
    return [...new Map(edges.map((edge) => [edgeKey(edge), edge])).values()];
  }

  private addDataset(key: string, dataset: Dataset): GraphNode {
    const node = this.datasetsOfTables.get(key) ?? this.datasets.of(dataset);
    this.datasetsOfTables.set(key, node);
    this.byId.set(node.id, node);
    return node;
  }

  private edgesOf({ maker, parts }: Flow): GraphEdge[] {
    const idsOf = (tables: readonly TableRef[]): string[] => tables.flatMap((table) => this.nodeOf(table)?.id ?? []);
    const readers = 'job' in maker ? [nodeOfJob(maker.job).id] : idsOf([maker.table]);
    return readers.flatMap((id) => [
      ...idsOf(parts.reads).map((from) => ({ from, to: id })),
      ...idsOf(parts.writes).map((to) => ({ from: id, to })),
    ]);
  }

  /** A stored table fills its dataset if something writes to the table. It is fed by the dataset if nothing does, or others do too. */
  private edgesToDatasets(ofFlows: readonly GraphEdge[]): GraphEdge[] {
    const [read, written] = [new Set(ofFlows.map(({ from }) => from)), new Set(ofFlows.map(({ to }) => to))];
    const pairs = [...this.datasetsOfTables].flatMap(([key, { id: dataset }]) => {
      const table = this.tables.get(key)?.node.id;
      return table === undefined || table === dataset ? [] : [{ table, dataset }];
    });
    const fillers = new Map<string, number>();
    for (const { table, dataset } of pairs)
      if (written.has(table)) fillers.set(dataset, (fillers.get(dataset) ?? 0) + 1);
    return pairs.flatMap(({ table, dataset }) => {
      const [fills, feeds] = [
        { from: table, to: dataset },
        { from: dataset, to: table },
      ];
      if (!written.has(table)) return [feeds];
      const hasOthers = written.has(dataset) || (fillers.get(dataset) ?? 0) > 1;
      return hasOthers && read.has(table) ? [fills, feeds] : [fills];
    });
  }
}

function isSingle({ names }: Dataset): boolean {
  return names.length === 1 && names.every(({ isPattern }) => !isPattern);
}
