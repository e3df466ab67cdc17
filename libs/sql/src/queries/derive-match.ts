import { didYouMean, firstRepeat, invalid, quoteName } from '#domain';
import { contains } from '../expressions/children.js';
import { type Expression, simpleNameOf } from '../expressions/expression.js';
import { timestamp } from '../typing/families.js';
import type { Analysis } from './analysis.js';
import { ClauseTyper } from './clause-typer.js';
import type { Clause } from './clause.js';
import { deriveRange } from './derive-range.js';
import { type Field, namesOf } from './field.js';
import type { RowPatternMatch } from './query.js';
import { isAggregate } from './roles.js';
import { Scope } from './scope.js';

/** The columns of MATCH_RECOGNIZE, or `undefined` if they include those of an input that has unknown ones. */
export function deriveMatch(match: RowPatternMatch, outer: Scope, analysis: Analysis): readonly Field[] | undefined {
  const input = deriveRange(match.input, outer, analysis);
  const scope = new Scope(outer);
  scope.add(input);
  const patternVariables = checkVariables(match);
  const typer = (clause: Clause): ClauseTyper => new ClauseTyper(analysis, scope, { ...clause, patternVariables });

  const keyOf = (key: Expression): Field => {
    if (key.kind !== 'name') throw invalid('MATCH_RECOGNIZE is partitioned and sorted by columns, not by expressions.');
    return { ...typer({ name: 'MATCH_RECOGNIZE' }).value(key, match), name: key.parts.at(-1) ?? '' };
  };
  const partitionKeys = match.partitionBy.map(keyOf);
  const sortKeys = match.orderBy.map(({ value }) => keyOf(value));
  if (match.within) checkWithin(match.within, sortKeys);

  for (const definition of match.definitions) {
    typer({ name: 'DEFINE', allows: ['match', 'aggregate'] }).condition(definition.value, definition);
    analysis.pointingAt(definition, () => checkOneVariableEach(definition.value, patternVariables));
  }
  const measures = match.measures.map((measure) =>
    analysis.pointingAt(measure, () => {
      const { name, value } = measure;
      if (contains(value, (node) => calls(node, 'PREV', 'NEXT')))
        throw invalid('PREV and NEXT belong in DEFINE, not in MEASURES.');
      checkOneVariableEach(value, patternVariables);
      return analysis.field(name, typer({ name: 'MEASURES', allows: ['match', 'aggregate'] }).value(value, measure));
    }),
  );

  if (measures.length === 0) return input.fields;
  if (match.rowsPerMatch !== 'ALL ROWS') return firstOfEachName([...partitionKeys, ...measures]);
  return input.fields && firstOfEachName([...partitionKeys, ...sortKeys, ...input.fields, ...measures]);
}

function checkWithin(within: Expression, [time]: readonly Field[]): void {
  if (within.kind !== 'interval') throw invalid("WITHIN needs an interval, such as INTERVAL '1' HOUR.");
  if (time?.type && !timestamp.has(time.type))
    throw invalid('WITHIN needs the rows to be sorted by a timestamp first.');
}

function checkVariables({ variables, definitions, skip }: RowPatternMatch): ReadonlySet<string> {
  const repeat = firstRepeat(namesOf(definitions));
  if (repeat !== undefined) throw invalid(`The pattern variable ${quoteName(repeat)} is defined twice.`);
  const target = skip?.variable;
  if (target !== undefined && !variables.has(target)) {
    throw invalid(`The pattern has no variable ${quoteName(target)} to skip to.${didYouMean(target, variables)}`);
  }
  return new Set([...variables, ...namesOf(definitions)]);
}

/** An aggregate, or a step to another row, ranges over the rows of one variable. */
function checkOneVariableEach(expression: Expression, variables: ReadonlySet<string>): void {
  const mixes = (node: Expression): boolean => {
    const used = new Set<string | undefined>();
    return contains(node, (part) => {
      if (part.kind === 'name')
        used.add(part.parts.slice(0, -1).find((first, index) => index === 0 && variables.has(first)));
      return used.size > 1;
    });
  };
  if (
    contains(expression, (node) => (isAggregate(node) || calls(node, 'FIRST', 'LAST', 'PREV', 'NEXT')) && mixes(node))
  ) {
    throw invalid('The columns in one aggregate, FIRST, LAST, PREV or NEXT must all be of the same pattern variable.');
  }
}

function calls(node: Expression, ...functions: readonly string[]): boolean {
  return node.kind === 'call' && functions.includes(simpleNameOf(node));
}

function firstOfEachName(fields: readonly Field[]): Field[] {
  const seen = new Set<string>();
  return fields.filter(({ name }) => !seen.has(name) && seen.add(name));
}
