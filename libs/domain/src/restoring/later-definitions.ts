import { same } from '../diff/same.js';
import { Secret, secretsIn, type Vault } from '../secrets/secret.js';
import { fewNotices, ownValue, quoteString } from '../text.js';
import type { Work } from '../work.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { changeOf } from '../writing/object-change.js';
import type { StoredTable } from '../writing/state.js';
import { type Definition, subjectNameOf } from './subjects.js';

/** The last definition that each object, and each name, has been given since some point. Drops erase none. */
export class LaterDefinitions {
  private readonly byId = new Map<string, Definition>();
  private readonly byName = new Map<string, Definition>();

  follow(event: CatalogModificationEvent): void {
    const change = changeOf(event);
    if (!change?.definition) return;
    this.byId.set(change.id, change.definition);
    this.byName.set(subjectNameOf(change), change.definition);
  }

  tableOf(id: string): StoredTable | undefined {
    return this.byId.get(id) as StoredTable | undefined;
  }

  /** A secret is often changed because it leaked or expired, so nobody should get the old one back unawares. */
  *noticesOfOldSecrets(events: readonly CatalogModificationEvent[], vault?: Vault): Work<string[]> {
    const notices: string[] = [];
    for (const event of events) {
      yield;
      const change = changeOf(event);
      if (!change?.definition || secretsIn(change.definition).length === 0) continue;
      const [definition, of] = [change.definition, subjectNameOf(change)];
      // To drop a table and create it again is a common way to change its password.
      const successors = [this.byId.get(change.id), change.verb === 'Created' && this.byName.get(of)];
      const places = new Set(successors.flatMap((later) => (later ? changedSecrets(definition, later, vault) : [])));
      if (places.size === 0) continue;
      notices.push(
        `This brings back a secret that has changed since: ${[...places].join(' and ')} of ${of}. Set it again if the old one no longer works.`,
      );
    }
    return fewNotices(notices, 'objects get an old secret back');
  }
}

function changedSecrets({ options, ...rest }: Definition, later: Definition, vault?: Vault): string[] {
  const places = Object.entries(options)
    .filter(([key, value]) => value instanceof Secret && !same(value, ownValue(later.options, key), vault))
    .map(([key]) => `the option ${quoteString(key)}`);
  const isKept = (secret: Secret): boolean => secretsIn(later).some((other) => same(secret, other, vault));
  return secretsIn(rest).every(isKept) ? places : [...places, 'resources' in rest ? 'a resource' : 'the query'];
}
