import { abbreviate, type AnnalogError, type DataType, invalid, printType, withNullable } from '#domain';

export function describeTypes(types: readonly (DataType | null)[]): string {
  const shown = types
    .slice(0, 10)
    .map((type) => (type ? abbreviate(printType(withNullable(type, true)), 80) : 'unknown'));
  return shown.join(', ') + (types.length > shown.length ? ', …' : '');
}

export function cannotApply(operator: string, types: readonly (DataType | null)[], advice?: string): AnnalogError {
  const hasNull = types.some((type) => type?.kind === 'NULL');
  const remedy = hasNull ? 'Give NULL a type, as in CAST(NULL AS INT).' : (advice ?? 'A CAST may help.');
  return invalid(`${operator} cannot be applied to (${describeTypes(types)}). ${remedy}`);
}
