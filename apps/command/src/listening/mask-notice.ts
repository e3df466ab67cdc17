import type { Notice, NoticeEvent, Options, SecretPolicy } from '#domain';
import { SealedValues, type SealingTools } from '#events';
import { isRecord } from '#server';
import { reprintUnparsed, sqlAnalyser } from '#sql';
import { printNotice } from './print-notice.js';

/** A notice's secrets are masked and not sealed: nothing is ever restored from one, so nobody needs them back. */
export function maskNotice(notice: Notice, tools: SealingTools): Notice {
  const { catalog, temporary, event, statement, message } = notice;
  const { policy } = tools;
  const masked = { catalog, temporary, event: maskFields(event, policy) as NoticeEvent };
  return {
    ...masked,
    breaking: notice.breaking,
    breaks: notice.breaks && (maskFields({ ...notice.breaks }, policy) as Notice['breaks']),
    statement: statement ? reprintUnparsed(statement, policy) : printNotice(masked, policy),
    message: message && new SealedValues([event], tools).maskMessage(policy.concealText(message) ?? message),
  };
}

/** Goes by the names of fields, at any depth, so that a new kind of notice is covered too. */
function maskField(field: string, value: unknown, holder: Record<string, unknown>, policy: SecretPolicy): unknown {
  if (Array.isArray(value)) return value.map((item) => maskField(field, item, holder, policy));
  if (isRecord(value)) return field === 'options' ? policy.maskOptions(value as Options) : maskFields(value, policy);
  if (typeof value !== 'string') return value;
  if (field === 'value') return policy.conceal(String(holder.key), value) ?? value;
  return (/query$/i.test(field) ? sqlAnalyser.concealQuery(value, policy) : policy.concealText(value)) ?? value;
}

function maskFields(holder: Record<string, unknown>, policy: SecretPolicy): object {
  const fields = Object.entries(holder);
  return Object.fromEntries(fields.map(([field, value]) => [field, maskField(field, value, holder, policy)]));
}
