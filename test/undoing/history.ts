import {
  AnnalogError,
  type CatalogCommand,
  type CatalogModificationEvent,
  decide,
  decideCommit,
  finish,
  FoldedCatalog,
  Replay,
  type RecordedEvent,
  SecretKeeper,
  SecretPolicy,
  type Undoing,
} from '#domain';
import { sqlAnalyser } from '#sql';
import { keyring } from '../support/given.js';

let ids = 0;
const tools = {
  analyser: sqlAnalyser,
  secrets: new SecretKeeper(new SecretPolicy(), keyring),
  newId: () => `id${++ids}`,
};

/** A stream in memory, with the state after each of its commits. */
export class History {
  readonly commits: RecordedEvent[][] = [];
  readonly states = [FoldedCatalog.empty('lake')];

  get now() {
    return this.states.at(-1)!;
  }

  /** Returns whether it was accepted. */
  attempt(decision: () => { events: readonly CatalogModificationEvent[] }) {
    try {
      this.append(decision().events);
      return true;
    } catch (error) {
      if (error instanceof AnnalogError) return false;
      throw error;
    }
  }

  write(commands: readonly CatalogCommand[]) {
    return this.attempt(() => decideCommit({ commands }, this.now.state, tools));
  }

  undo(command: Undoing) {
    const replay = new Replay('lake', command, keyring);
    for (const commit of this.commits) finish(replay.follow(commit));
    return decide(command, this.now.state, { ...tools, replay });
  }

  append(events: readonly CatalogModificationEvent[]) {
    if (events.length === 0) return;
    const first = this.now.revision + 1;
    const metadata = {
      commitRevision: first + events.length - 1,
      timestamp: this.states.length,
      commandId: '',
      principal: '',
    };
    this.commits.push(events.map((event, index) => ({ revision: first + index, event, metadata })));
    this.states.push(this.now.after(events));
  }
}
