import type { Dataset } from './dataset.js';
import { type DatasetMatch, matchDatasets } from './match-datasets.js';

/** A topic that is known by its name alone. */
export function topicNamed(name: string): Dataset {
  return { store: 'topic', namespaces: ['kafka://'], qualifiers: [], names: [{ text: name }] };
}

/** Whether a dataset holds the topic of this name, on whichever cluster. */
export function matchTopic(dataset: Dataset, name: string): DatasetMatch {
  const topic = topicNamed(name);
  return matchDatasets({ ...dataset, namespaces: topic.namespaces }, topic);
}
