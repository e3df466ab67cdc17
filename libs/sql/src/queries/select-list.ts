import { checkColumnCount, invalid, quoteName } from '#domain';
import type { Expression } from '../expressions/expression.js';
import { printDottedName } from '../expressions/print-expression.js';
import type { Analysis } from './analysis.js';
import type { From } from './derive-from.js';
import { UniqueNames } from './field.js';
import type { Select, SelectedValue, Star } from './query.js';
import type { Range, Scope } from './scope.js';

/** A column that `*` stands for, and the expression that reads it. */
export interface StarColumn {
  readonly name: string;
  readonly value: Expression;
}

export type NamedValue = StarColumn & SelectedValue;

/** The items of a SELECT, each with its name, and with every `*` spelled out. */
export function spellOutItems(select: Select, from: From, scope: Scope, analysis: Analysis): NamedValue[] {
  const names = new UniqueNames();
  const items: NamedValue[] = [];
  for (const item of select.items) {
    if (item.kind === 'value') {
      const name = item.alias ?? ownNameOf(item.value);
      const alias = isMerged(item.value, from) ? name : item.alias;
      items.push({ ...item, name: name ?? `EXPR$${items.length}`, alias });
      if (name !== undefined) names.take(name);
      continue;
    }
    analysis.pointingAt(item, () => {
      for (const { name: written, value } of columnsOfStar(item, from.columns, scope)) {
        const name = names.like(written);
        items.push({
          kind: 'value',
          start: item.start,
          value,
          name,
          alias: name === ownNameOf(value) ? undefined : name,
        });
      }
      checkColumnCount(items.length);
    });
  }
  analysis.rewrites.replace(select, { ...select, items });
  return items;
}

export function columnsOfRange({ name, fields = [] }: Range): StarColumn[] {
  return columnsWithin([name], fields);
}

function columnsWithin(prefix: readonly string[], fields: readonly { name: string }[]): StarColumn[] {
  return fields.map(({ name }) => ({ name, value: { kind: 'name', parts: [...prefix, name] } }));
}

function ownNameOf(value: Expression): string | undefined {
  if (value.kind === 'name') return value.parts.at(-1);
  return value.kind === 'call' && value.bare ? value.name.join() : undefined;
}

/** A column that USING made one is printed as a call, which needs an alias to keep the name. */
function isMerged(value: Expression, { merged }: From): boolean {
  return value.kind === 'name' && (merged?.has(value.parts.join('.')) ?? false);
}

function columnsOfStar({ qualifier }: Star, starColumns: readonly StarColumn[], scope: Scope): readonly StarColumn[] {
  if (qualifier.length === 0) {
    if (scope.ranges.length === 0) throw invalid('SELECT * needs a FROM clause.');
    scope.ranges.forEach(checkColumnsKnown);
    return starColumns;
  }
  const [range, rest] = scope.rangeOf(qualifier) ?? [];
  if (range && rest?.length === 0) return columnsOfRange(checkColumnsKnown(range));

  const { type, parts } = scope.resolve(qualifier);
  if (type && 'fields' in type) return columnsWithin(parts, type.fields);
  throw invalid(`${printDottedName(qualifier)} is neither a table nor known to be a ROW, so .* cannot follow it.`);
}

function checkColumnsKnown(range: Range): Range {
  if (range.fields) return range;
  throw invalid(
    `The columns of the table function ${quoteName(range.name)} are unknown, so * cannot stand for them. ` +
      "Name them, as in AS t (a, b), or declare a ROW in the function's annalog.returns option.",
  );
}
