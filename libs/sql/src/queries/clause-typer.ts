import { type DataType, invalid } from '#domain';
import { childrenOf } from '../expressions/children.js';
import { type Expression, listedQueryOf, simpleNameOf, type Window } from '../expressions/expression.js';
import { printDottedName, printExpression } from '../expressions/print-expression.js';
import { arrayOf, BOOLEAN, orNull } from '../types/basic-types.js';
import { allKnown, type Derived, TypeDeriver } from '../typing/derive-type.js';
import { truth } from '../typing/families.js';
import { describeTypes } from '../typing/refusals.js';
import { type Analysis, fullNameOf } from './analysis.js';
import type { CallRole, Clause } from './clause.js';
import { deriveQuery } from './derive-query.js';
import type { Field, TimeAttribute, Typed } from './field.js';
import { groupWindowOf } from './groups.js';
import type { Located } from './query.js';
import { isAggregate, roleOf } from './roles.js';
import { ambiguous, type Scope } from './scope.js';
import { timeAttributeOf } from './time-attributes.js';
import { checkWindow, mayBeEmpty, NamedWindows } from './windows.js';

const PLACES: Readonly<Record<CallRole, string>> = {
  aggregate: 'An aggregate belongs in SELECT or HAVING.',
  window: 'A call with OVER belongs in SELECT, QUALIFY or ORDER BY.',
  grouping: 'It belongs in the SELECT or HAVING of a query with GROUP BY.',
  groupWindow: 'A group window belongs in GROUP BY.',
  windowProperty: 'It belongs in the SELECT or HAVING of a query with a group window.',
  match: 'It belongs in MATCH_RECOGNIZE.',
};

/** Types the expressions of one clause, spells out their names, and refuses what cannot stand there. */
export class ClauseTyper extends TypeDeriver {
  private readonly typed = new Map<Expression, Typed>();
  private readonly attributes = new Map<Expression, TimeAttribute>();
  /** The names that refer to this query's own FROM clause. */
  private readonly columns = new Set<Expression>();

  constructor(
    private readonly analysis: Analysis,
    private readonly names: Scope,
    private clause: Clause,
  ) {
    super({ columns: new Map(), functionResult: (name) => analysis.function({ name })?.result }, analysis.rewrites);
  }

  /** `fallback` is where to point if the expression holds nothing that knows its own place. */
  value(expression: Expression, fallback: Located): Typed {
    return this.analysis.pointingAt(placeOf(expression) ?? fallback, () => {
      const type = this.typeOf(expression);
      const ungrouped = this.clause.groups?.firstUngrouped(expression, (node) => this.columns.has(node));
      if (!ungrouped) return { type, timeAttribute: this.typed.get(expression)?.timeAttribute };
      const message = `${printExpression(ungrouped)} ${this.clause.groups?.complaint ?? ''}`;
      throw this.analysis.invalid(message, placeOf(ungrouped) ?? fallback);
    });
  }

  condition(expression: Expression, fallback: Located): void {
    const { type } = this.value(expression, fallback);
    this.analysis.pointingAt(placeOf(expression) ?? fallback, () => checkCondition(this.clause.name, type));
  }

  override typeOf(node: Expression): Derived {
    const derived = this.analysis.pointingAt('start' in node ? node : {}, () => super.typeOf(node));
    const type = derived && this.clause.groups?.isLeftOut(node) ? orNull(derived) : derived;
    const timeAttribute = this.attributes.get(node) ?? timeAttributeOf(node, type, (part) => this.typed.get(part));
    this.typed.set(node, { type, timeAttribute });
    return type;
  }

  protected override name(node: Expression<'name'>): Derived {
    const { type, timeAttribute } = this.output(node) ?? this.mergedColumn(node) ?? this.column(node);
    this.attributes.set(node, timeAttribute);
    return type;
  }

  protected override subquery(node: Expression<'subquery'>): Derived {
    const fields = deriveQuery(node.query, this.names, this.analysis);
    if (node.operator === 'EXISTS') return BOOLEAN;
    const type = valueTypeOf(fields);
    if (node.operator === 'ARRAY') return type && arrayOf(type);
    if (fields.length > 1) {
      throw this.analysis.invalid(
        `A query that stands for a value needs one column, and this has ${fields.length}.`,
        node.query,
      );
    }
    this.attributes.set(node, fields[0]?.timeAttribute);
    return type && orNull(type);
  }

  protected override candidates(values: readonly Expression[]): Derived[] {
    const query = listedQueryOf(values);
    return query ? [valueTypeOf(deriveQuery(query, this.names, this.analysis))] : super.candidates(values);
  }

  protected override call(call: Expression<'call'>): Derived {
    const role = this.allowedRoleOf(call);
    const { groups, allows = [] } = this.clause;
    if (call.over) return this.windowed(call, call.over);
    if (isAggregate(call)) {
      const inner = { groups: undefined, outputs: undefined, allows: allows.filter((other) => other === 'match') };
      const isEmptyPossible = call.filter !== undefined || (groups?.mayBeEmpty ?? true);
      const type = this.inside(call, inner, () => super.call(call, isEmptyPossible));
      if (call.filter) checkCondition('FILTER', this.typed.get(call.filter)?.type ?? null);
      return type;
    }

    const type = super.call(call);
    this.checkOperands(call, role);
    return type;
  }

  protected override userFunction(call: Expression<'call'>): Derived {
    const found = this.analysis.function(call);
    if (found) this.analysis.rewrites.replace(call, { ...call, name: fullNameOf(found, call.name) });
    return super.userFunction(call);
  }

  /** Some functions ask more of an operand than its type. */
  private checkOperands(call: Expression<'call'>, role: CallRole | undefined): void {
    const { groups } = this.clause;
    const window = groupWindowOf(call);
    if (window && groups && !groups.has(window)) {
      throw invalid(`${simpleNameOf(call)} needs a ${simpleNameOf(window)} with the same arguments in GROUP BY.`);
    }
    if (role === 'grouping' && !call.args.every((argument) => groups?.has(argument))) {
      throw invalid(`Each argument of ${simpleNameOf(call)} must be in GROUP BY.`);
    }
    const isRowtime = (operand: Expression): boolean => this.typed.get(operand)?.timeAttribute === 'ROWTIME';
    if (simpleNameOf(call) === 'CURRENT_WATERMARK' && !call.args.every(isRowtime)) {
      throw invalid('CURRENT_WATERMARK needs a rowtime attribute: a column that has a watermark.');
    }
  }

  private allowedRoleOf(call: Expression<'call'>): CallRole | undefined {
    const role = call.over ? 'window' : roleOf(call);
    const name = simpleNameOf(call) || printDottedName(call.name);
    if (role === 'overOnly') throw invalid(`${name} needs a window, as in ${name}(…) OVER (ORDER BY …).`);
    if (!role || this.clause.allows?.includes(role)) return role;
    throw invalid(`${name} is not allowed in ${this.clause.name}. ${PLACES[role]}`);
  }

  private windowed(call: Expression<'call'>, over: Window): Derived {
    const { windows = new NamedWindows([], this.analysis), allows = [] } = this.clause;
    const window = windows.complete(over);
    return this.inside(call, { allows: allows.filter((role) => role !== 'window') }, () => {
      const type = super.call(call, mayBeEmpty(window));
      const [key] = window.orderBy;
      checkWindow(call, window, key ? (this.typed.get(key.value)?.type ?? null) : null);
      return type;
    });
  }

  /** Types the arguments of a call, where less is allowed than around it. */
  private inside(call: Expression<'call'>, limits: Partial<Clause>, derive: () => Derived): Derived {
    const outer = this.clause;
    this.clause = { ...outer, ...limits, name: `the arguments of ${simpleNameOf(call) || printDottedName(call.name)}` };
    const type = derive();
    this.clause = outer;
    return type;
  }

  private output({ parts }: Expression<'name'>): Typed | undefined {
    const [field, other] = this.clause.outputs?.filter(({ name }) => parts.length === 1 && name === parts[0]) ?? [];
    if (other) throw ambiguous(other.name, 'The query selects more than one of that name.');
    return field;
  }

  private mergedColumn(node: Expression<'name'>): Typed | undefined {
    const [column = '', field] = node.parts;
    const merged = field === undefined ? this.clause.merged?.get(column) : undefined;
    if (!merged) return undefined;
    this.analysis.rewrites.replace<Expression>(node, merged);
    this.columns.add(node);
    this.typeOf(merged);
    return this.typed.get(merged);
  }

  private column(node: Expression<'name'>): Typed {
    const { patternVariables } = this.clause;
    const [first = '', ...rest] = node.parts;
    const resolved = this.names.resolve(rest.length > 0 && patternVariables?.has(first) ? rest : node.parts);
    if (!patternVariables) this.analysis.rewrites.replace(node, { ...node, parts: resolved.parts });
    if (resolved.scope === this.names) this.columns.add(node);
    return resolved;
  }
}

function checkCondition(clause: string, type: DataType | null): void {
  if (type && type.kind !== 'NULL' && !truth.has(type)) {
    throw invalid(`${clause} needs a condition, and this is of type ${describeTypes([type])}.`);
  }
}

/** A row of a query as one value. */
function valueTypeOf(fields: readonly Field[]): Derived {
  const types = fields.map(({ type }) => type);
  if (!allKnown(types)) return null;
  if (types.length === 1) return types[0] ?? null;
  return {
    kind: 'ROW',
    nullable: false,
    fields: types.map((type, index) => ({ name: fields[index]?.name ?? '', type })),
  };
}

/** The first name, call or subquery in an expression. Only those know their place. */
function placeOf(expression: Expression): Located | undefined {
  if (expression.kind === 'subquery') return expression.query;
  if ('start' in expression && expression.start !== undefined) return { start: expression.start };
  for (const child of childrenOf(expression)) {
    const place = placeOf(child);
    if (place) return place;
  }
  return undefined;
}
