import { type DataType, type ExpressionScope, invalid, withNullable } from '#domain';
import { type Expression, simpleNameOf } from '../expressions/expression.js';
import type { Family } from '../typing/families.js';
import { cannotApply } from '../typing/refusals.js';

/** A call whose operands fit the signature, and all have known types. */
export interface TypedCall {
  readonly call: Expression<'call'>;
  readonly types: readonly DataType[];
  readonly scope: ExpressionScope;
}

/** A result's type: `undefined` if the operands do not go together after all, and `null` if it is unknown. */
export type ResultRule = (call: TypedCall) => DataType | null | undefined;

interface Parameter extends Family {
  readonly count?: 'optional' | 'many';
}

export interface Signature {
  readonly parameters: readonly Parameter[];
  readonly result: ResultRule;
  /** Flink casts each operand to the result's type, and prints those casts. */
  readonly convertsOperands?: true;
}

/** The names of some functions, and one way to call each of them. A name may have several rows. */
export type FunctionRow = readonly [
  names: string,
  parameters: readonly Parameter[],
  result: ResultRule,
  traits?: Pick<Signature, 'convertsOperands'>,
];

export function optional(family: Family): Parameter {
  return { ...family, count: 'optional' };
}

/** Any number of operands, or none. Only the last parameter may be so. */
export function many(family: Family): Parameter {
  return { ...family, count: 'many' };
}

type Shape = DataType | ResultRule;

function nullableWhen(isNullable: (types: readonly DataType[]) => boolean): (shape: Shape) => ResultRule {
  return (shape) => (call) => {
    const type = typeof shape === 'function' ? shape(call) : shape;
    return type && withNullable(type, isNullable(call.types));
  };
}

/** NULL exactly when an operand is. */
export const strict = nullableWhen((types) => types.some(({ nullable }) => nullable));
export const nullable = nullableWhen(() => true);
export const neverNull = nullableWhen(() => false);
export const nullIfFirstIs = nullableWhen(([first]) => first?.nullable ?? false);
export const nullIfAllAre = nullableWhen((types) => types.every(({ nullable }) => nullable));

export const firstOperand: ResultRule = ({ types }) => types[0];

export function resolveCall(
  call: Expression<'call'>,
  types: readonly (DataType | null)[],
  signatures: readonly Signature[],
  scope: ExpressionScope,
): { type: DataType | null; convertsOperands?: true } {
  const name = simpleNameOf(call);
  const hasPlainArguments = call.args.every(
    (arg) => arg.kind !== 'namedArgument' && !(arg.kind === 'symbol' && arg.name === '*'),
  );
  if (call.distinct || call.filter || call.over || !hasPlainArguments) {
    throw invalid(`${name} takes a plain list of arguments, without names, *, DISTINCT, FILTER or OVER.`);
  }
  for (const { result, convertsOperands } of signatures.filter((signature) => fits(signature, types))) {
    const type = types.every((operand) => operand !== null) ? result({ call, types, scope }) : null;
    if (type !== undefined) return { type, convertsOperands };
  }
  throw cannotApply(name, types, `It takes ${signatures.map(describe).join(' or ')}.`);
}

function fits({ parameters }: Signature, types: readonly (DataType | null)[]): boolean {
  const repeated = parameters.find(({ count }) => count === 'many');
  if (types.length < parameters.filter(({ count }) => !count).length) return false;
  return types.every((type, index) => {
    const parameter = parameters[index] ?? repeated;
    return parameter && (type === null || parameter.has(type));
  });
}

function describe({ parameters }: Signature): string {
  const names = parameters.map(({ name, count }) => (count ? `[${name}${count === 'many' ? ', …' : ''}]` : name));
  return `(${names.join(', ')})`;
}
