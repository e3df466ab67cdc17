import { mentioning, mentionKey, mentionsIn } from '../impact/mentions.js';
import { isDescribedChange } from '../writing/decide/described.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import type { CatalogState } from '../writing/state.js';
import type { Undoing } from './replay.js';

/** Tells whether an undo that has been decided must be decided again after another writer's event. In doubt it must. */
export class UndoReach {
  private isEverything = false;
  private readonly databases = new Set<string>();
  private readonly names = new Set<string>();
  private readonly tableIds = new Set<string>();

  /** `events` are the undo's own, and those that it reverts. `state` is the one that it was decided on. */
  constructor(
    command: Undoing,
    events: readonly CatalogModificationEvent[],
    private readonly state: CatalogState,
  ) {
    if (command.type === 'Restore') {
      const { database, name } = command;
      if (database === undefined) this.isEverything = true;
      else if (name === undefined) this.databases.add(database);
      else this.names.add(mentionKey({ database, name }));
    }
    for (const event of events) {
      if ('catalogId' in event) this.isEverything = true;
      if ('databaseId' in event) this.databases.add(event.name);
      if ('tableId' in event) this.tableIds.add(event.tableId);
      const paths = 'path' in event ? [event.path] : 'from' in event ? [event.from, event.to] : [];
      for (const path of paths) this.names.add(mentionKey(path));
    }
  }

  includes(event: CatalogModificationEvent): boolean {
    if (this.isEverything || !('tableId' in event && 'path' in event)) return true;
    const { tableId, path } = event;
    if (this.databases.has(path.database) || this.names.has(mentionKey(path)) || this.tableIds.has(tableId))
      return true;
    // What is left is about another table, and matters only if it can change what the undo breaks.
    if (event.type === 'TableAltered') return !event.changes?.every(isDescribedChange);
    if (event.type !== 'TableCreated') return event.type === 'TableDropped';
    return mentionsIn(event.table, path.database).size > 0 || mentioning(this.state, path).length > 0;
  }
}
