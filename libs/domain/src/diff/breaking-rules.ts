import { datasetOf, mayLocateDataset } from '../datasets/dataset-of.js';
import { isSameDataset } from '../datasets/match-datasets.js';
import type { ExpressionAnalyser } from '../expression-analyser.js';
import { type CatalogBaseTable, type Column, isPhysical } from '../model/table.js';
import { type StoredText, visibleText } from '../secrets/secret.js';
import { abbreviate, ownValue, quoteName, quoteString } from '../text.js';
import type { Reason } from './diff-item.js';
import { lossesBetween } from './widening.js';

// docs/diff.md lists these rules. `owner` names an object within a sentence, as in "table sales.orders".

type Table = CatalogBaseTable<StoredText>;

const OPTION_RULES = new Map<string, Reason['rule']>([
  ['connector', 'connector'],
  ['topic', 'topic'],
  ['topic-pattern', 'topic'],
  ['format', 'format'],
  ['key.format', 'format'],
  ['value.format', 'format'],
]);

export function whyDropped(subject: string): Reason[] {
  return [reason('drop', `${subject} is dropped`)];
}

export function whyRenamed(subject: string, newName: string): Reason[] {
  return [reason('rename', `${subject} is renamed to ${quoteName(newName)}`)];
}

export function whyUnresolved(owner: string, problem: string): Reason[] {
  return [reason('unresolved', `${owner} no longer resolves: ${problem.replace(/\.$/, '')}`)];
}

/** For the key, the watermark and the partitioning. */
export function whyPartChanged(rule: Reason['rule'], owner: string, change: string): Reason[] {
  return [reason(rule, `the ${rule.replace('-', ' ')} of ${owner} is ${change}`)];
}

/** By key, for the options of a table that were there, and have changed or gone. */
export function whyOptionsChanged(before: Table, after: Table, owner: string): Map<string, Reason> {
  const reasons = new Map<string, Reason>();
  if (after.kind === 'VIEW') return reasons;
  const valueOf = ({ options }: Table, key: string): string => visibleText(ownValue(options, key) ?? '');
  const changed = Object.keys(before.options).filter((key) => valueOf(before, key) !== valueOf(after, key));
  const dataset = changed.some(mayLocateDataset) ? datasetOf(before) : undefined;
  const leadsElsewhere = (options: Table['options']): boolean => {
    const other = datasetOf({ options });
    return dataset !== undefined && !(other && isSameDataset(dataset, other));
  };
  const isRepointed = dataset !== undefined && leadsElsewhere(after.options);
  for (const key of changed) {
    const [rule, change] = [OPTION_RULES.get(key), `the option ${quoteString(key)} of ${owner} changes`];
    if (rule) reasons.set(key, reason(rule, change));
    else if (isRepointed && leadsElsewhere({ ...before.options, [key]: valueOf(after, key) })) {
      reasons.set(key, reason('dataset', `${change}, which points it at another dataset`));
    }
  }
  return reasons;
}

export function columnOf({ name }: Column, owner: string): string {
  return `column ${quoteName(name)} of ${owner}`;
}

/** Rows that were written before have no value for it. */
export function whyColumnAdded(column: Column, owner: string, analyser: ExpressionAnalyser): Reason[] {
  const isRequired = isPhysical(column) && column.type !== null && !analyser.parseType(column.type).nullable;
  return isRequired ? [reason('nullability', `${columnOf(column, owner)} is added as NOT NULL`)] : [];
}

export function whyColumnChanged(before: Column, after: Column, owner: string, analyser: ExpressionAnalyser): Reason[] {
  const subject = columnOf(before, owner);
  const reasons: Reason[] = [];
  if (sourceOf(before) !== sourceOf(after)) {
    reasons.push(reason('column-kind', `${subject} was ${sourceOf(before)}, and becomes ${sourceOf(after)}`));
  }
  if (before.timeAttribute === 'ROWTIME' && after.timeAttribute !== 'ROWTIME') {
    reasons.push(reason('watermark', `${subject} loses its watermark`));
  }
  if (before.type === null || after.type === null || before.type === after.type) return reasons;

  const losses = lossesBetween(analyser.parseType(before.type), analyser.parseType(after.type));
  const change = `${subject} changes from ${abbreviate(before.type, 200)} to ${abbreviate(after.type, 200)}`;
  if (losses.has('type')) reasons.push(reason('type', `${change}, which is narrower or of another kind`));
  if (losses.has('nullability')) reasons.push(reason('nullability', `${change}, which no longer allows NULL`));
  return reasons;
}

function sourceOf({ expression, metadata }: Column): string {
  if (expression !== undefined) return 'computed';
  return metadata ? (metadata.virtual ? 'virtual metadata' : 'metadata') : 'physical';
}

function reason(rule: Reason['rule'], clause: string): Reason {
  return { rule, message: `${clause.charAt(0).toUpperCase()}${clause.slice(1)}${clause.endsWith('?') ? '' : '.'}` };
}
