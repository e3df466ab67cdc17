import {
  allPages,
  type CatalogState,
  type DiffItem,
  type ListedPartition,
  type ObjectPath,
  partitionKeysOf,
  type PartitionSpec,
  type Queries,
  same,
  UNKNOWN_COLUMN_STATISTICS,
  UNKNOWN_TABLE_STATISTICS,
} from '#domain';
import { objectsIn, pathOf } from '../reading/objects.js';

/** What goes with a change, though no file speaks of it. */
export interface Losses {
  /** By table id, the partitions that must be dropped, since their keys change. */
  readonly doomed: ReadonlyMap<string, readonly PartitionSpec[]>;
  /** A sentence for each table that loses something. */
  readonly sentences: readonly string[];
}

export async function lossesOf(live: CatalogState, changes: readonly DiffItem[], server: Queries): Promise<Losses> {
  const tables = new Map(objectsIn(live).flatMap((object) => (object.kind === 'table' ? [[object.id, object]] : [])));
  const partitionsOf = (path: ObjectPath): Promise<ListedPartition[]> =>
    allPages((page) => server.ask(live.name, { type: 'ListPartitions', path, ...page }));
  const doomed = new Map<string, PartitionSpec[]>();

  const sentencesOf = async ({ id, kind, change, part, before }: DiffItem): Promise<string[]> => {
    const table = tables.get(id);
    const isDrop = change === 'dropped' && part === undefined && (kind === 'table' || kind === 'materialized-table');
    const isRename = kind === 'column' && change === 'renamed';
    if (!table || !(isDrop || isRename || kind === 'partitioning')) return [];

    const path = { database: table.database, name: table.name };
    const partitions = partitionKeysOf(table.definition).length > 0 ? await partitionsOf(path) : [];
    const count = `${partitions.length} ${partitions.length === 1 ? 'partition' : 'partitions'}`;
    if (kind === 'partitioning') {
      doomed.set(
        id,
        partitions.map(({ spec }) => spec),
      );
      return partitions.length > 0 ? [`${pathOf(table)} loses its ${count}, since its partition keys change.`] : [];
    }
    // Partitions are analysed alike, so the first speaks for them all.
    const [figures, statistics] = await Promise.all([
      server.ask(live.name, { type: 'GetColumnStatistics', path, spec: partitions[0]?.spec }),
      server.ask(live.name, { type: 'GetStatistics', path }),
    ]);
    if (isRename) {
      const { name } = before as { name: string };
      const sentence = `${pathOf(table)} loses the statistics of its column ${name}, which stay under that name.`;
      return Object.hasOwn(figures.columns, name) ? [sentence] : [];
    }
    const isAnalysed = !same([statistics, figures], [UNKNOWN_TABLE_STATISTICS, UNKNOWN_COLUMN_STATISTICS]);
    const lost = [...(partitions.length > 0 ? [count] : []), ...(isAnalysed ? ['statistics'] : [])];
    return lost.length > 0 ? [`${pathOf(table)} is dropped with its ${lost.join(' and its ')}.`] : [];
  };
  return { doomed, sentences: (await Promise.all(changes.map(sentencesOf))).flat() };
}
