import { type DataType, printType } from '#domain';
import { orNull } from '../types/basic-types.js';
import { binary, exact, integer, INTEGER_KINDS, numeric, partsAgree, text, timestamp } from './families.js';

/** Whether a function of Flink's core module takes a `from` where it wants a `to`. Digits may be lost on the way. */
export function convertsImplicitly(from: DataType, to: DataType): boolean {
  if (from.kind === 'NULL') return true;
  if (integer.has(to)) return integer.has(from) && INTEGER_KINDS.indexOf(from.kind) <= INTEGER_KINDS.indexOf(to.kind);
  if (from.kind === to.kind) {
    return partsAgree(
      from,
      to,
      (part, target) => (target.nullable || !part.nullable) && convertsImplicitly(part, target),
    );
  }
  switch (to.kind) {
    case 'VARCHAR':
      return text.has(from);
    case 'VARBINARY':
      return binary.has(from);
    case 'FLOAT':
      return exact.has(from);
    case 'DECIMAL':
    case 'DOUBLE':
      return numeric.has(from);
    case 'DATE':
    case 'TIME':
      return from.kind === 'TIMESTAMP';
    default:
      return timestamp.has(to) && timestamp.has(from);
  }
}

/** Whether each `from` is a `to` as it stands, as a short string is one of a longer VARCHAR. NULL aside. */
export function needsNoCast(from: DataType, to: DataType): boolean {
  if ('length' in from && 'length' in to && to.kind.startsWith('VAR')) return from.length <= to.length;
  if (from.kind === to.kind && ('element' in to || 'key' in to || 'fields' in to))
    return partsAgree(from, to, needsNoCast);
  return printType(orNull(from)) === printType(orNull(to));
}
