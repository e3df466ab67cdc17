import { useMemo } from 'react';
import { ROUTES } from '#client';
import { abbreviate, hasCode, SecretPolicy } from '#domain';
import { concealDraft } from '#sql';
import { type Outcome, useRead } from '../api/reads.js';
import { textOf } from './excerpt.js';
import { appliedIn, type Run } from './run.js';
import { isSetting, isTemporary, parse, statementsIn } from './statements.js';

const CAPTION_LENGTH = 300;

/** The server's policy, so that the editor hides all that the server seals. Once known, it outlasts a failed read. */
export function useSecretPolicy(): Outcome<SecretPolicy> {
  const { data: keys, error, refetch } = useRead(ROUTES.secretPolicy);
  // A caller without any grant can still use temporary objects.
  const isKnown = keys !== undefined || hasCode(error, 'forbidden');
  const policy = useMemo(() => new SecretPolicy(keys?.sensitiveKeys, keys?.readableKeys), [keys]);
  return isKnown ? { data: policy, error: null, refetch } : { data: undefined, error, refetch };
}

/** Each statement of a run, shortened to one line and without its secrets. */
export function captionsOf({ sql }: Run, policy: SecretPolicy): string[] {
  return statementsIn(concealDraft(sql, policy)).map(({ text }) =>
    abbreviate(text.replace(/\s+/g, ' ').trim(), CAPTION_LENGTH),
  );
}

/** A run as it may be stored, if at all. A selection can part a secret from its key, and then no part shows what it is. */
export function concealedRun(run: Run, policy: SecretPolicy): Run | undefined {
  const conceal = (text: string): string => concealDraft(text, policy);
  const sql = conceal(run.sql);
  const whole = {
    ...run,
    head: conceal(run.head),
    sql,
    tail: conceal(run.tail),
    lacksSecrets: sql !== run.sql || run.lacksSecrets,
  };
  if (textOf(whole) === conceal(textOf(run))) return whole;
  const [first] = statementsIn(run.sql);
  return first && parse(first) && { ...whole, head: '', tail: '' };
}

/**
 * Masks the secrets that a run has stored, in a text that starts with the run's SQL or has been edited since.
 * A later statement that reads the same keeps its own, and until the script has ended so does what shaped its session.
 */
export function withoutStoredSecrets(run: Run, policy: SecretPolicy): (text: string) => string {
  const applied = statementsIn(run.sql).slice(0, appliedIn(run).length);
  const stored = run.failure ? applied.filter((it) => !isSetting(it) && !isTemporary(it)) : applied;
  const replacements = stored
    .map(({ text }) => [text, concealDraft(text, policy)] as const)
    .filter(([statement, concealed]) => statement !== concealed);
  return (text) =>
    !run.failure && text.startsWith(run.sql)
      ? concealDraft(run.sql, policy) + text.slice(run.sql.length)
      : replacements.reduce((rest, [statement, concealed]) => rest.replace(statement, () => concealed), text);
}
