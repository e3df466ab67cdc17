import { type DataType, type ExpressionScope, invalid, withNullable } from '#domain';
import { type Expression, type ExpressionKind, simpleNameOf } from '../expressions/expression.js';
import type { Family } from '../typing/families.js';
import { cannotApply } from '../typing/refusals.js';

const LITERAL_KINDS: readonly ExpressionKind[] = [
  'number',
  'string',
  'binary',
  'boolean',
  'null',
  'dateTime',
  'interval',
];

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
  readonly isLiteral?: true;
}

/**
 * Where in a query a function belongs. One without a role is a scalar function, and belongs anywhere.
 * - `aggregate` sums up a group or, with OVER, a frame. It may have DISTINCT and FILTER.
 * - `overOnly` needs OVER, as ROW_NUMBER and LAG do.
 * - `grouping` tells which grouping set a row comes from. Its operands must be grouped.
 * - `groupWindow` is TUMBLE, HOP or SESSION as an item of GROUP BY.
 * - `windowProperty`, such as TUMBLE_START, repeats the operands of the group window that its name starts with.
 * - `match` belongs in the MEASURES or DEFINE of MATCH_RECOGNIZE.
 */
export type Role = 'aggregate' | 'overOnly' | 'grouping' | 'groupWindow' | 'windowProperty' | 'match';

export interface Traits {
  /** The same in every signature of a name. */
  readonly role?: Role;
  /**
   * An aggregate's `result` is its type for a group that has rows. This says that it turns nullable where the group
   * may have none: without GROUP BY, under a FILTER, or in a frame that may leave out the current row.
   */
  readonly nullWhenEmpty?: true;
  /** Flink casts each operand to the result's type, and prints those casts. */
  readonly convertsOperands?: true;
}

export interface Signature extends Traits {
  readonly parameters: readonly Parameter[];
  readonly result: ResultRule;
}

/** The names of some functions, and one way to call each of them. A name may have several rows. */
export type FunctionRow = readonly [
  names: string,
  parameters: readonly Parameter[],
  result: ResultRule,
  traits?: Traits,
];

export function optional(family: Family): Parameter {
  return { ...family, count: 'optional' };
}

/** Any number of operands, or none. Only the last parameter may be so. */
export function many(family: Family): Parameter {
  return { ...family, count: 'many' };
}

/** An operand whose value must be written out. */
export function literal(family: Family): Parameter {
  return { ...family, name: `${family.name} literal`, isLiteral: true };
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

/** The type of a call, and the traits of the signature that it fits. Whether it may stand where it does is not checked. */
export function resolveCall(
  call: Expression<'call'>,
  types: readonly (DataType | null)[],
  signatures: readonly Signature[],
  scope: ExpressionScope,
): Traits & { type: DataType | null } {
  checkClauses(call, signatures[0]?.role);
  for (const { parameters, result, ...traits } of signatures) {
    if (!fits(parameters, call.args, types)) continue;
    const type = types.every((operand) => operand !== null) ? result({ call, types, scope }) : null;
    if (type !== undefined) return { type, ...traits };
  }
  throw cannotApply(simpleNameOf(call), types, `It takes ${signatures.map(describe).join(' or ')}.`);
}

function checkClauses(call: Expression<'call'>, role: Role | undefined): void {
  const name = simpleNameOf(call);
  const refused = Object.entries({
    'named arguments': call.args.some(({ kind }) => kind === 'namedArgument'),
    '*': name !== 'COUNT' && call.args.some((arg) => arg.kind === 'symbol' && arg.name === '*'),
    DISTINCT: role !== 'aggregate' && call.distinct,
    FILTER: role !== 'aggregate' && call.filter,
    OVER: role !== 'aggregate' && role !== 'overOnly' && call.over,
  }).find(([, isPresent]) => isPresent);
  if (refused) throw invalid(`${name} does not take ${refused[0]}.`);
}

function fits(
  parameters: readonly Parameter[],
  args: readonly Expression[],
  types: readonly (DataType | null)[],
): boolean {
  const repeated = parameters.find(({ count }) => count === 'many');
  if (args.length < parameters.filter(({ count }) => !count).length) return false;
  return args.every((arg, index) => {
    const [parameter, type] = [parameters[index] ?? repeated, types[index]];
    return parameter && (!type || parameter.has(type)) && (!parameter.isLiteral || isLiteral(arg));
  });
}

function isLiteral(operand: Expression): boolean {
  return operand.kind === 'cast' ? isLiteral(operand.operand) : LITERAL_KINDS.includes(operand.kind);
}

function describe({ parameters }: Signature): string {
  const names = parameters.map(({ name, count }) => (count ? `[${name}${count === 'many' ? ', …' : ''}]` : name));
  return `(${names.join(', ')})`;
}
