import { createHash } from 'node:crypto';
import { Secret, type UndoPlan } from '#domain';
import type { Keyring } from '#events';
import { inTurns } from '#pacing';

/**
 * The `preview` of a dry run. It covers secrets by their ciphertexts, and is keyed besides, since it also covers
 * databases that the caller may not read. So it confirms no guess at either.
 */
export async function previewOf(plan: UndoPlan, keyring: Keyring): Promise<string> {
  return keyring.hash(await digestOf(plan));
}

export async function isPreviewOf(preview: string, plan: UndoPlan, keyring: Keyring): Promise<boolean> {
  return keyring.isHashOf(preview, await digestOf(plan));
}

async function digestOf(plan: UndoPlan): Promise<string> {
  const hash = createHash('sha256');
  await inTurns(plan.footprint((part) => hash.update(JSON.stringify(part, canonically))));
  return `preview ${hash.digest('base64url')}`;
}

/** The order of a merged definition's fields depends on where a node got it from, and another node may confirm. */
function canonically(this: Record<string, unknown>, key: string): unknown {
  const value = this[key];
  if (value instanceof Secret) return [value.ciphertext];
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
