import { checkColumnCount, invalid, quoteName } from '#domain';
import type { Expression } from '../expressions/expression.js';
import { printDottedName } from '../expressions/print-expression.js';
import type { Analysis } from './analysis.js';
import { type Field, type Typed, UniqueNames } from './field.js';
import type { Located, Select, SelectedValue, Star } from './query.js';
import type { Range, Scope } from './scope.js';

/** A column that `*` stands for, and the expression that reads it. */
export interface StarColumn {
  readonly name: string;
  readonly value: Expression;
}

export type NamedValue = StarColumn & Located;

/** The items of a SELECT, each with its name, and with every `*` spelled out. */
export function spellOutItems(
  select: Select,
  starColumns: readonly StarColumn[],
  scope: Scope,
  analysis: Analysis,
): NamedValue[] {
  const names = new UniqueNames();
  const items: NamedValue[] = [];
  const printed: SelectedValue[] = [];
  const add = (item: SelectedValue, name: string): void => {
    items.push({ start: item.start, name, value: item.value });
    printed.push(item);
    names.take(name);
  };
  for (const item of select.items) {
    if (item.kind === 'value') {
      const name = item.alias ?? ownNameOf(item.value);
      // A column that USING made one is printed as a call, which has no name of its own.
      const isMerged =
        item.value.kind === 'name' &&
        starColumns.some(({ name: other, value }) => other === name && value.kind === 'call');
      add(isMerged ? { ...item, alias: name } : item, name ?? `EXPR$${items.length}`);
      continue;
    }
    analysis.pointingAt(item, () => {
      for (const column of columnsOfStar(item, starColumns, scope)) {
        const name = names.like(column.name);
        add(
          {
            kind: 'value',
            start: item.start,
            value: column.value,
            alias: name === ownNameOf(column.value) ? undefined : name,
          },
          name,
        );
      }
      // Stars over stars could double the columns at each level.
      checkColumnCount(items.length);
    });
  }
  analysis.rewrites.replace(select, { ...select, items: printed });
  return items;
}

export function selectedField(name: string, { type, timeAttribute }: Typed): Field {
  if (type?.kind === 'NULL')
    throw invalid('A column needs a type, and NULL has none. Give it one, as in CAST(NULL AS INT).');
  return { name, type, timeAttribute };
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

function columnsOfStar({ qualifier }: Star, starColumns: readonly StarColumn[], scope: Scope): readonly StarColumn[] {
  if (qualifier.length === 0) {
    if (scope.ranges.length === 0) throw invalid('SELECT * needs a FROM clause.');
    scope.ranges.forEach(checkColumnsKnown);
    return starColumns;
  }
  const [range, rest] = scope.rangeOf(qualifier) ?? [];
  if (range && rest?.length === 0) return columnsOfRange(checkColumnsKnown(range));

  const { type, parts } = scope.resolve({ parts: qualifier });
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
