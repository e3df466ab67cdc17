import type { SecretPolicy } from '#domain';
import { concealDraft, maskMessage } from '#sql';
import { type Update, useConcealedState } from './use-concealed-state.js';

const LONG_TEXT = 10_000;

/** What the user has typed and ticked. */
export interface Draft {
  readonly text: string;
  readonly message: string;
  readonly atomic: boolean;
}

const EMPTY: Draft = { text: '', message: '', atomic: false };

export function useDraft(policy: SecretPolicy): [Draft, Update<Draft>] {
  return useConcealedState('sql.draft', {
    initial: EMPTY,
    conceal: ({ text, message, atomic }) => ({
      text: concealDraft(text, policy),
      message: message && maskMessage(message, text, policy),
      atomic,
    }),
    isLong: ({ text }) => text.length > LONG_TEXT,
  });
}
