import { randomUUID } from 'node:crypto';
import {
  answer,
  type AnswerTo,
  type CatalogChannel,
  type CatalogCommand,
  type CatalogModificationEvent,
  type CatalogQuery,
  decideCommit,
  type DecidedCommit,
  type DecisionTools,
  type ExpressionAnalyser,
  FoldedCatalog,
  keepsNoHistory,
  type PointInTime,
  SecretKeeper,
  type SecretPolicy,
  type WriteResult,
} from '#domain';
import { type Footprint, footprintAfter, NO_FOOTPRINT, type OnResize } from './footprint.js';
import { MEMORY_VAULT, revealed } from './memory-vault.js';

export interface InMemorySettings {
  readonly analyser: ExpressionAnalyser;
  readonly policy: SecretPolicy;
  /** Told of each change that is sent. */
  readonly onEvent?: (event: CatalogModificationEvent, breaking?: boolean) => void;
  readonly onResize?: OnResize;
  /** Asked at each write, since a session can change it. */
  readonly overrideGuards?: () => boolean | undefined;
}

/** One catalog name's `decide` and `evolve`, with no log. Its reads show secrets, as Flink's do. */
export class InMemoryChannel implements CatalogChannel {
  private readonly tools: DecisionTools;
  private readonly overrideGuards: InMemorySettings['overrideGuards'];
  private readonly onEvent: InMemorySettings['onEvent'];
  private readonly onResize: InMemorySettings['onResize'];
  private footprint: Footprint = NO_FOOTPRINT;
  folded: FoldedCatalog;

  constructor(name: string, { analyser, policy, onEvent, onResize, overrideGuards }: InMemorySettings) {
    this.overrideGuards = overrideGuards;
    this.onResize = onResize;
    this.onEvent = onEvent;
    this.tools = { analyser, secrets: new SecretKeeper(policy, MEMORY_VAULT), newId: randomUUID };
    this.folded = FoldedCatalog.empty(name);
  }

  savepoint(): () => void {
    const { folded, footprint } = this;
    return () => ([this.folded, this.footprint] = [folded, footprint]);
  }

  apply(commands: readonly CatalogCommand[]): DecidedCommit {
    const decision = decideCommit({ commands, overrideGuards: this.overrideGuards?.() }, this.folded.state, this.tools);
    if (this.onResize) {
      const footprint = footprintAfter(this.footprint, this.folded.state, decision.events);
      this.onResize(footprint);
      this.footprint = footprint;
    }
    this.folded = this.folded.after(decision.events);
    return decision;
  }

  send(commands: readonly CatalogCommand[]): Promise<WriteResult> {
    return new Promise((resolve) => {
      const { events, notices, verdicts } = this.apply(commands);
      for (const event of events) this.onEvent?.(event, verdicts.get(event)?.breaking);
      resolve(notices.length > 0 ? { notices } : {});
    });
  }

  async ask<Q extends CatalogQuery>(query: Q, time?: PointInTime): Promise<AnswerTo<Q['type']>> {
    if (time) throw keepsNoHistory(this.folded.name);
    return revealed(await answer(query, this.folded, this.tools.analyser)) as AnswerTo<Q['type']>;
  }
}
