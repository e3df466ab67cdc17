import { isLabelOption } from '../model/labels.js';
import { holdsSecret, type SecretPlaces, secretsNamedIn } from '../secrets/secret-places.js';
import type { StoredText } from '../secrets/secret.js';
import type { EventChange } from '../writing/object-change.js';
import { type CatalogState, findChanged } from '../writing/state.js';

// What an event does to the secrets of a definition, and to the address beside them.

/** These say nothing of where a secret is sent. Every other part of a definition may. */
const HARMLESS_PARTS = new Set([
  'comment',
  'columns',
  'inputs',
  'outputs',
  'watermark',
  'primaryKey',
  'immutableColumns',
  'indexes',
  'distribution',
  'partitionKeys',
  'dependencies',
  'refresh',
  'removedFromStore',
]);

export function holdsSecrets(definition: SecretPlaces): boolean {
  return holdsSecret(definition) || secretsNamedIn(definition).size > 0;
}

/** The one that Flink runs. */
export function queryOf({ expandedQuery, definitionQuery }: SecretPlaces): StoredText | undefined {
  return expandedQuery ?? definitionQuery;
}

export function addressIn(definition: SecretPlaces): object {
  const parts = Object.entries(definition).filter(([part]) => !HARMLESS_PARTS.has(part));
  const options = Object.entries(definition.options ?? {}).filter(([key, value]) => !isPlainLabel(key, value));
  return { ...Object.fromEntries(parts), options: Object.fromEntries(options) };
}

/** No connector sees an owner or a tag. One that holds a secret, or refers to one, is judged as any other option. */
function isPlainLabel(key: string, value: StoredText): boolean {
  return isLabelOption(key) && !holdsSecrets({ options: { [key]: value } });
}

/** What an alteration replaces. */
export function definitionBefore(change: EventChange, state: CatalogState): SecretPlaces | undefined {
  return change.verb === 'Altered' ? findChanged(state, change)?.definition : undefined;
}
