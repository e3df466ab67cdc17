import { concealSpans, maskEach, repeatsOf, replaceSpans, type SecretPolicy, type Span } from '#domain';
import { tokensOf } from '../lexing/lexer.js';
import { concealScript } from './conceal-script.js';
import { secretSpans } from './secret-spans.js';

/** What follows `://user:` while no `@` has been typed, unless that is a port or a placeholder. */
const OPEN_LOGIN = /(?<=:\/\/[^\s:/?#;,[('@]{0,128}:)(?!\d{1,5}(?![\w-])|[/${<])[^\s'@]{1,256}(?=[\s']|$)/g;

/** A script that is still being typed, with its secrets masked, also those that it has only begun. */
export function concealDraft(script: string, policy: SecretPolicy): string {
  const concealed = concealScript(withoutRepeats(script, policy), policy);
  return concealSpans(concealed, (text) => Array.from(text.matchAll(OPEN_LOGIN), spanOf)) ?? concealed;
}

/** Only in comments: a user name or a database that equals a password must stay, or the script would mean another. */
function withoutRepeats(script: string, policy: SecretPolicy): string {
  const comments = [...tokensOf(script)].flatMap(({ kind, start, end }): Span[] =>
    kind === 'comment' ? [[start, end]] : [],
  );
  const remarks = comments.filter(([start]) => !script.startsWith('/*+', start));
  if (remarks.length === 0) return script;
  const secrets = repeatsOf(
    secretSpans(script, policy).map((span) => script.slice(...span)),
    policy,
  );
  return replaceSpans(script, remarks, (comment) => maskEach(comment, secrets));
}

function spanOf({ 0: text, index }: RegExpExecArray): Span {
  return [index, index + text.length];
}
