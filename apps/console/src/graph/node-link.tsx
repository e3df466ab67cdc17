import { Cylinder, FolderOpen, type LucideIcon, Radio, ScanSearch } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Dataset, GraphNode, Via } from '#domain';
import { pathOf, subjectOf } from '../api/subject.js';
import { placeOfJob } from '../jobs/job-link.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { type Place, placeOf } from '../place/place.js';
import { Breakable } from '../ui/breakable.js';
import { describeKind, KindIcon } from '../ui/kind-icon.js';

/** A node of a graph, a dependent, or something that could not be analysed. */
export interface Named extends Pick<GraphNode, 'name' | 'catalog' | 'database' | 'job' | 'store' | 'dataset'> {
  readonly kind: GraphNode['kind'] | Via['kind'];
}

const STORE_ICONS: Record<Dataset['store'], LucideIcon> = {
  topic: Radio,
  table: Cylinder,
  collection: Cylinder,
  path: FolderOpen,
  index: ScanSearch,
};

export function fullNameOf(node: Named): string {
  if (node.kind === 'dataset') return node.dataset ?? node.name;
  if (node.kind === 'job') return node.name;
  return node.job === undefined ? pathOf(node) : `${node.name} (in job ${node.job})`;
}

/** A dataset's kind is its system and its store, as in "kafka topic". */
export function describeNodeKind({ kind, store = 'table', dataset = '' }: Named): string {
  return kind === 'dataset' ? `${dataset.split(':', 1).join()} ${store}` : describeKind(kind);
}

export function NodeIcon({ node, size = 15 }: { readonly node: Named; readonly size?: number }): ReactNode {
  if (node.kind !== 'dataset') return <KindIcon kind={node.kind} size={size} />;
  const Icon = STORE_ICONS[node.store ?? 'table'];
  return <Icon className="kind-icon" size={size} />;
}

/** A dataset has no page, and a table that a job declares is on the job's. */
function placeOfNode({ kind, catalog, database, name, job }: Named, from: Place): Place | undefined {
  const declarer = kind === 'job' ? name : job;
  if (declarer !== undefined) return placeOfJob(declarer, from);
  if (catalog === undefined || kind === 'job' || kind === 'dataset') return undefined;
  return placeOf(subjectOf({ catalog, database, name, kind }), from);
}

export function NodeLink({ node }: { readonly node: Named }): ReactNode {
  const to = placeOfNode(node, usePlace());
  const name = <Breakable text={fullNameOf(node)} />;
  return to ? <Link to={to}>{name}</Link> : name;
}
