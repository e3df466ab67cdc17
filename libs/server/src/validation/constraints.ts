import { getMetadataStorage, ValidationTypes } from 'class-validator';

type Test = (dto: object) => boolean;
type Check = (dto: object, value: unknown) => boolean;
type Constraint = ReturnType<ReturnType<typeof getMetadataStorage>['getTargetValidationMetadatas']>[number];

interface Field {
  readonly name: string;
  /** The checks apply only if all of these hold. */
  readonly conditions: readonly Check[];
  readonly checks: readonly Check[];
}

/**
 * Whether an instance meets all that class-validator's decorators declare on its class. `validateSync` looks those up
 * among every class's at each call, which for a table is once for each column. This looks them up once.
 */
export function constraintsOf(Dto: new () => object): Test {
  const storage = getMetadataStorage();
  const byField = storage.groupByPropertyName(storage.getTargetValidationMetadatas(Dto, '', false, false));
  const fields = Object.entries(byField).map(([name, constraints]) => fieldOf(name, constraints));
  return (dto) => {
    for (const field of fields) if (!isMet(field, dto)) return false;
    return true;
  };
}

function isMet({ name, conditions, checks }: Field, dto: object): boolean {
  const value = (dto as Record<string, unknown>)[name];
  for (const applies of conditions) if (!applies(dto, value)) return true;
  for (const passes of checks) if (!passes(dto, value)) return false;
  return true;
}

function fieldOf(name: string, constraints: readonly Constraint[]): Field {
  const isCondition = ({ type }: Constraint): boolean => type === ValidationTypes.CONDITIONAL_VALIDATION;
  return {
    name,
    conditions: constraints.filter(isCondition).map((condition) => condition.constraints[0] as Check),
    checks: constraints.filter((constraint) => !isCondition(constraint)).flatMap(checksOf),
  };
}

function checksOf(constraint: Constraint): Check[] {
  const { constraintCls, constraints, each, propertyName: property } = constraint;
  return getMetadataStorage()
    .getTargetValidatorConstraints(constraintCls)
    .map(({ instance }) => {
      const passes = (object: object, value: unknown): boolean =>
        instance.validate(value, { targetName: '', property, object, value, constraints }) === true;
      if (!each) return passes;
      return (dto, value) => (Array.isArray(value) ? value.every((item) => passes(dto, item)) : passes(dto, value));
    });
}
