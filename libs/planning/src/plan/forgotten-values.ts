import { MEMORY_VAULT } from '#catalogs';
import { MASK, Secret, type StoredText, visibleText } from '#domain';
import { unfilledIn } from '#sql';
import type { Change } from './plan.js';

/** A sentence for each live option that would be overwritten because a variable was not given, or was given empty. */
export function forgottenValues(changes: readonly Change[]): string[] {
  return changes.flatMap(({ kind, change, path, ...sides }) => {
    if (kind !== 'option' || change !== 'altered') return [];
    const [before, after] = [sides.before, sides.after] as [StoredText, StoredText];
    const placeholder = unfilledIn(visibleText(after)).find((text) => !visibleText(before).includes(text));
    if (placeholder) return `The option ${path} would lose its value to ${placeholder}.`;
    const isEmptied =
      visibleText(before) === MASK && (after instanceof Secret ? MEMORY_VAULT.open(after) : after) === '';
    return isEmptied ? `The secret ${path} would become empty.` : [];
  });
}
