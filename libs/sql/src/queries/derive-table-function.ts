import { didYouMean, invalid, quoteName, quoteNames, withNullable } from '#domain';
import { simpleNameOf } from '../expressions/expression.js';
import { printDottedName } from '../expressions/print-expression.js';
import { TIMESTAMP } from '../types/basic-types.js';
import { type Family, interval, map, timestamp } from '../typing/families.js';
import { describeTypes } from '../typing/refusals.js';
import { type Analysis, fullNameOf } from './analysis.js';
import { ClauseTyper } from './clause-typer.js';
import { deriveQuery } from './derive-query.js';
import { type Field, fieldOf, namesOf, UniqueNames } from './field.js';
import type { TableArgument, TableFunction } from './query.js';
import { Scope } from './scope.js';

interface Parameter {
  readonly name: string;
  /** A family stands for a value. */
  readonly takes: Exclude<TableArgument['kind'], 'value'> | Family;
  readonly isOptional?: true;
}

/** What a call's arguments come to. Only a built-in function has all that it needs of them. */
interface Inputs {
  readonly rows: readonly Field[];
  /** The columns of `rows` that DESCRIPTOR names. */
  readonly described: readonly Field[];
  readonly outputs: readonly Field[];
}

interface BuiltIn {
  readonly parameters: readonly Parameter[];
  readonly result: (inputs: Inputs) => Field[];
}

const OFFSET: Parameter = { name: 'OFFSET', takes: interval, isOptional: true };

const BUILT_INS = new Map<string, BuiltIn>([
  ['TUMBLE', windowing(['SIZE'], OFFSET)],
  ['HOP', windowing(['SLIDE', 'SIZE'], OFFSET)],
  ['CUMULATE', windowing(['STEP', 'SIZE'], OFFSET)],
  ['SESSION', windowing(['GAP'])],
  [
    'ML_PREDICT',
    {
      parameters: [
        { name: 'INPUT', takes: 'rows' },
        { name: 'MODEL', takes: 'model' },
        { name: 'ARGS', takes: 'descriptor' },
        { name: 'CONFIG', takes: map, isOptional: true },
      ],
      result: predicted,
    },
  ],
]);

const SPELLINGS = { rows: 'TABLE t', model: 'MODEL m', descriptor: 'DESCRIPTOR(column)' };

/** The columns of a call in FROM, or `undefined` for a user's function that declares none. */
export function deriveTableFunction(
  call: TableFunction,
  scope: Scope,
  analysis: Analysis,
): readonly Field[] | undefined {
  const builtIn = BUILT_INS.get(simpleNameOf(call));
  if (builtIn) return builtIn.result(deriveArguments(call, bind(call, builtIn.parameters, analysis), scope, analysis));

  const found = analysis.function(call);
  if (!found) {
    const advice = didYouMean(call.name.join('.'), BUILT_INS.keys());
    throw invalid(`There is no table function ${printDottedName(call.name)}, built in or in the catalog.${advice}`);
  }
  deriveArguments(call, new Map(), scope, analysis);
  analysis.rewrites.replace(call, { ...call, name: fullNameOf(found, call.name) });
  const { result } = found;
  if (!result) return undefined;
  return 'fields' in result ? result.fields : [{ name: 'EXPR$0', type: result }];
}

function windowing(lengths: readonly string[], ...rest: readonly Parameter[]): BuiltIn {
  const parameters: Parameter[] = [
    { name: 'DATA', takes: 'rows' },
    { name: 'TIMECOL', takes: 'descriptor' },
    ...lengths.map((name) => ({ name, takes: interval })),
  ];
  return { parameters: [...parameters, ...rest], result: windowed };
}

function windowed({ rows, described: [time] }: Inputs): Field[] {
  const type = time?.type ?? null;
  if (type && !timestamp.has(type)) {
    throw invalid(`A window's time column must be a timestamp, and this is of type ${describeTypes([type])}.`);
  }
  return [
    ...rows,
    { name: 'window_start', type: TIMESTAMP },
    { name: 'window_end', type: TIMESTAMP },
    { name: 'window_time', type: type && withNullable(type, false), timeAttribute: time?.timeAttribute },
  ];
}

function predicted({ rows, outputs }: Inputs): Field[] {
  const names = new UniqueNames();
  return [...rows, ...outputs].map((field) => ({ ...field, name: names.like(field.name) }));
}

/** Pairs each argument with its parameter, by name or else by place. */
function bind(
  call: TableFunction,
  parameters: readonly Parameter[],
  analysis: Analysis,
): Map<TableArgument, Parameter> {
  const names = namesOf(parameters);
  const bound = new Map<TableArgument, Parameter>();
  const unbound = new Set(parameters);
  for (const [index, argument] of call.args.entries()) {
    const parameter = parameters[argument.parameter === undefined ? index : names.indexOf(argument.parameter)];
    if (!parameter && argument.parameter !== undefined)
      throw analysis.unknown('parameter', argument.parameter, names, argument);
    if (!parameter || !unbound.delete(parameter)) {
      throw analysis.invalid(
        `This argument is one too many. ${simpleNameOf(call)} takes ${quoteNames(names)}.`,
        argument,
      );
    }
    bound.set(argument, parameter);
  }
  const missing = [...unbound].find(({ isOptional }) => !isOptional);
  if (missing) throw invalid(`${simpleNameOf(call)} lacks its argument ${quoteName(missing.name)}.`);
  return bound;
}

function deriveArguments(
  call: TableFunction,
  bound: ReadonlyMap<TableArgument, Parameter>,
  scope: Scope,
  analysis: Analysis,
): Inputs {
  const typer = new ClauseTyper(analysis, scope, { name: 'the arguments of a table function' });
  let [rows, outputs]: (readonly Field[])[] = [];
  for (const argument of call.args) {
    const type = argument.kind === 'value' ? typer.value(argument.value, argument).type : null;
    const { name, takes = argument.kind } = bound.get(argument) ?? {};
    const fits =
      typeof takes === 'string' ? takes === argument.kind : argument.kind === 'value' && (!type || takes.has(type));
    if (!fits && name && takes !== 'value') {
      const expected = typeof takes === 'string' ? `written as ${SPELLINGS[takes]}` : `of the kind ${takes.name}`;
      throw analysis.invalid(`The argument ${quoteName(name)} must be ${expected}.`, argument);
    }

    if (argument.kind === 'rows') {
      if (bound.size > 0 && argument.partitionBy.length > 0 && simpleNameOf(call) !== 'SESSION') {
        throw analysis.invalid(`${simpleNameOf(call)} takes no PARTITION BY.`, argument);
      }
      rows = deriveQuery(argument.query, scope, analysis);
    } else if (argument.kind === 'model') {
      const model = analysis.model(argument);
      analysis.rewrites.replace(argument, { ...argument, name: fullNameOf(model, argument.name) });
      outputs = model.outputs.map(fieldOf);
    }
  }
  const input = new Scope();
  input.add({ name: simpleNameOf(call), fields: rows });
  const described = call.args.flatMap((argument) =>
    argument.kind === 'descriptor'
      ? argument.columns.map((name) => ({
          ...analysis.pointingAt(argument, () => input.resolve({ parts: [name] })),
          name,
        }))
      : [],
  );
  return { rows: rows ?? [], described, outputs: outputs ?? [] };
}
