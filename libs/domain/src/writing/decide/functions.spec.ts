import { describe, it } from 'vitest';
import { at, given } from '../../../../../test/support/given.js';

const create = (path: string, options = {}) =>
  ({ type: 'CreateFunction', path: at(path), function: { className: 'com.example.F', options } }) as const;
const stored = { className: 'com.example.F', language: 'JAVA', resources: [], options: {} };

describe('a function', () => {
  it('is stored under its name in lower case', () =>
    given()
      .when(create('sales.GeoHash'))
      .thenEvents({ type: 'FunctionCreated', functionId: 'id3', path: at('sales.geohash'), function: stored }));

  it('is found in any case', () => {
    const scenario = given(create('sales.GeoHash'));
    scenario.when(create('sales.GEOHASH')).thenRefused('already_exists', /geohash/, 'FunctionAlreadyExistException');
    scenario
      .when({ type: 'DropFunction', path: at('sales.GEOhash') })
      .thenEvents({ type: 'FunctionDropped', functionId: 'id3', path: at('sales.geohash') });
  });

  it('must exist to be altered', () =>
    given()
      .when({ type: 'AlterFunction', path: at('sales.f'), alteration: { className: 'G' } })
      .thenRefused('not_found', /`f`/, 'FunctionNotExistException'));

  it('must declare a real type, if any', () => {
    given()
      .when(create('sales.f', { 'annalog.returns': 'TEXT' }))
      .thenRefused('invalid', /annalog.returns/);
    given(create('sales.f'))
      .when({
        type: 'AlterFunction',
        path: at('sales.f'),
        alteration: [{ type: 'setOption', key: 'annalog.returns', value: 'TEXT' }],
      })
      .thenRefused('invalid', /annalog.returns/);
  });
});
