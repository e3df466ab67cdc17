import {
  type CatalogBaseTable,
  type Dataset,
  datasetOf,
  type GraphNode,
  type Job,
  matchDatasets,
  objectKindOf,
  openLineageNames,
  optionsOfJob,
  ownerOf,
  printDataset,
  printPath,
  stateOfJob,
} from '#domain';
import { refOf } from '../graph/sources.js';
import type { TableRef } from '../tracing/trace.js';

export function nodeOfJob(job: Job): GraphNode {
  const { name } = job;
  const [owner, state] = [ownerOf(optionsOfJob(job)), stateOfJob(job)];
  return { id: `job:${printPath(name)}`, kind: 'job', name, owner, state, columns: [] };
}

export function nodeOfTable(table: TableRef, definition: CatalogBaseTable | undefined): GraphNode {
  const path = printPath(table.catalog, table.database, table.name);
  const id = table.job === undefined ? path : `job:${printPath(table.job)}/${path}`;
  if (!definition) return { id, kind: 'table', ...refOf(table), columns: [], missing: true };
  const dataset = datasetOf(definition);
  return {
    id,
    kind: objectKindOf(definition.kind),
    ...refOf(table),
    owner: ownerOf(definition.options),
    ...(dataset && { store: dataset.store, dataset: printDataset(dataset) }),
    columns: definition.columns.map(({ name }) => name),
  };
}

/** One node for each dataset, however its definitions spell their servers. */
export class DatasetNodes {
  private readonly byName = new Map<string, { readonly dataset: Dataset; readonly node: GraphNode }[]>();

  of(dataset: Dataset): GraphNode {
    const name = openLineageNames(dataset)
      .map((it) => it.name)
      .join(', ');
    const key = `${dataset.store} ${name.toLowerCase()}`;
    const namesakes = this.byName.get(key) ?? [];
    const same = namesakes.find((other) => matchDatasets(dataset, other.dataset) === 'same');
    if (same) return same.node;

    // Masks can make two datasets look alike.
    const printed = printDataset(dataset);
    const alike = namesakes.filter(({ node }) => node.dataset === printed).length;
    const id = `dataset:${printed}${alike > 0 ? `#${alike}` : ''}`;
    const node: GraphNode = { id, kind: 'dataset', name, store: dataset.store, dataset: printed, columns: [] };
    this.byName.set(key, [...namesakes, { dataset, node }]);
    return node;
  }
}
