import { abbreviate, invalid } from '#domain';

export type DtoClass<T extends object = object> = new () => T;

/**
 * Ties a DTO to the type that it carries, as in `class PathDto implements Exactly<ObjectPath, PathDto>`.
 * A field that only one of the two has fails to compile, even an optional one.
 */
export type Exactly<T, Dto> = T &
  Record<Exclude<keyof T, keyof Dto>, 'missing from the DTO'> &
  Partial<Record<Exclude<keyof Dto, keyof T>, 'missing from the type'>>;

/** Turns what arrived into what is validated: text into a number, or a nested object into its class. */
export type Convert = (value: unknown, path: string) => unknown;

export interface Check {
  readonly test: (value: unknown) => boolean;
  /** What follows the field's path if the test fails, such as "must be a string". */
  readonly message: string;
}

interface FieldRule {
  readonly checks: readonly Check[];
  readonly convert?: Convert;
  readonly optional: boolean;
  /** Elsewhere `null` means the same as leaving the field out, which is how many JSON libraries write that. */
  readonly nullable?: boolean;
}

const RULES = Symbol('field rules');

export function declareField(prototype: object, name: string, rule: FieldRule): void {
  Reflect.defineMetadata(RULES, new Map(rulesOf(prototype)).set(name, rule), prototype);
}

function rulesOf(prototype: object): ReadonlyMap<string, FieldRule> {
  return (Reflect.getMetadata(RULES, prototype) as ReadonlyMap<string, FieldRule> | undefined) ?? new Map();
}

/** A table's body has a DTO for each column, and a search of the metadata costs more than reading one. */
const RULES_BY_CLASS = new Map<DtoClass, ReadonlyMap<string, FieldRule>>();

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
  let rules = RULES_BY_CLASS.get(Dto);
  if (!rules) RULES_BY_CLASS.set(Dto, (rules = rulesOf(Dto.prototype as object)));
  const dto = new Dto() as Record<string, unknown>;
  for (const name of Object.keys(input)) {
    const value = input[name];
    const rule = rules.get(name);
    if (!rule) {
      const known = [...rules.keys()].join(', ') || 'no fields';
      throw invalid(`${path}.${abbreviate(name, 60)} is unknown. This takes ${known}.`);
    }
    if (value === null && !rule.nullable) continue;
    dto[name] = rule.convert ? rule.convert(value, `${path}.${name}`) : value;
  }

  rules.forEach(({ optional, checks }, name) => {
    const value = dto[name];
    if (value === undefined || value === null) {
      if (!optional) throw invalid(`${path}.${name} is required.`);
      return;
    }
    for (const { test, message } of checks) if (!test(value)) throw invalid(`${path}.${name} ${message}.`);
  });
  return dto as T;
}
