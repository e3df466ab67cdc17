import type { Cursor } from '../lexing/cursor.js';
import { parseObjectName } from './clauses.js';
import type { LikeClause, LikeFeature, MergeStrategies } from './statement.js';

type Strategy = MergeStrategies[LikeFeature];

const OVERWRITABLE = ['GENERATED', 'METADATA', 'OPTIONS', 'WATERMARKS'] as const;
const FEATURES = ['ALL', 'CONSTRAINTS', 'DISTRIBUTION', 'PARTITIONS', ...OVERWRITABLE] as const;

/** What follows the LIKE of a CREATE TABLE. */
export function parseLike(cursor: Cursor): LikeClause {
  const source = parseObjectName(cursor);
  const stated = cursor.accept('(') ? parseStrategies(cursor) : new Map<string, Strategy>();
  // A feature's own strategy beats ALL, wherever each of them stands.
  const of = (feature: LikeFeature, otherwise: Strategy = 'INCLUDING'): Strategy =>
    stated.get(feature) ?? stated.get('ALL') ?? otherwise;
  const strategies = {
    CONSTRAINTS: of('CONSTRAINTS'),
    DISTRIBUTION: of('DISTRIBUTION'),
    GENERATED: of('GENERATED'),
    METADATA: of('METADATA'),
    OPTIONS: of('OPTIONS', 'OVERWRITING'),
    PARTITIONS: of('PARTITIONS'),
    WATERMARKS: of('WATERMARKS'),
  };
  return { source, strategies };
}

function parseStrategies(cursor: Cursor): Map<string, Strategy> {
  const stated = new Map<string, Strategy>();
  do {
    const start = cursor.offset;
    const strategy = cursor.expectOneOf(['INCLUDING', 'EXCLUDING', 'OVERWRITING']);
    const feature = cursor.expectOneOf(FEATURES);
    if (stated.has(feature)) cursor.refuse(`LIKE names ${feature} twice.`, start);
    if (strategy === 'OVERWRITING' && !OVERWRITABLE.some((allowed) => allowed === feature)) {
      cursor.refuse(`OVERWRITING is not for ${feature}, only for ${OVERWRITABLE.join(', ')}.`, start);
    }
    stated.set(feature, strategy);
  } while (!cursor.accept(')'));
  return stated;
}
