import { validateSync } from 'class-validator';
import { abbreviate, invalid } from '#domain';
import { constraintsOf } from './constraints.js';

export type DtoClass<T extends object = object> = new () => T;

/** Turns what arrived into what is validated: text into a number, or a nested object into its class. */
export type Convert = (value: unknown, path: string) => unknown;

interface FieldRule {
  readonly convert?: Convert;
  /** Elsewhere `null` means the same as leaving the field out, which is how many JSON libraries write that. */
  readonly nullable?: boolean;
}

const RULES = Symbol('field rules');

export function declareField(prototype: object, name: string, rule: FieldRule): void {
  Reflect.defineMetadata(RULES, new Map(rulesOf(prototype)).set(name, rule), prototype);
}

function rulesOf(prototype: object): ReadonlyMap<string, FieldRule> | undefined {
  return Reflect.getMetadata(RULES, prototype) as ReadonlyMap<string, FieldRule> | undefined;
}

interface Shape {
  readonly rules: ReadonlyMap<string, FieldRule>;
  readonly isValid: (dto: object) => boolean;
}

const shapes = new WeakMap<DtoClass, Shape>();

function shapeOf(Dto: DtoClass): Shape {
  const known = shapes.get(Dto);
  if (known) return known;
  const shape = { rules: rulesOf(Dto.prototype as object) ?? new Map(), isValid: constraintsOf(Dto) };
  shapes.set(Dto, shape);
  return shape;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Builds and validates a DTO, or throws `invalid` with the path of the field at fault. Nest's `ValidationPipe`
 * will not do, since it silently drops option keys such as `constructor`. An unknown field is refused, not
 * ignored, so that a misspelt `asOf` cannot pass for the present.
 */
export function readDto<T extends object>(Dto: DtoClass<T>, input: unknown, path: string): T {
  if (!isRecord(input)) throw invalid(`${path} must be a JSON object.`);
  const { rules, isValid } = shapeOf(Dto);
  const dto = new Dto();
  for (const name of Object.keys(input)) {
    const value = input[name];
    const rule = rules.get(name);
    if (!rule) {
      const known = [...rules.keys()].join(', ') || 'no fields';
      throw invalid(`${path}.${abbreviate(name, 60)} is unknown. This takes ${known}.`);
    }
    if (value === null && !rule.nullable) continue;
    (dto as Record<string, unknown>)[name] = rule.convert ? rule.convert(value, `${path}.${name}`) : value;
  }

  const failure = isValid(dto) ? undefined : validateSync(dto, { stopAtFirstError: true })[0];
  if (!failure) return dto;
  const [problem = 'is wrong'] =
    failure.value === undefined ? ['is required'] : Object.values(failure.constraints ?? {});
  throw invalid(`${path}.${failure.property} ${problem}.`);
}
