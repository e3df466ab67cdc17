import { describe, expect, it } from 'vitest';
import { at, createDatabase, createTable, createView, given } from '../../../../../test/support/given.js';

describe('creating a database', () => {
  it('tells names apart by case', () =>
    given()
      .when(createDatabase('Sales'))
      .thenEvents({ type: 'DatabaseCreated', databaseId: 'id3', name: 'Sales', database: { options: {} } }));

  it('refuses a name that is taken', () =>
    given()
      .when(createDatabase('sales'))
      .thenRefused('already_exists', /`sales`/, 'DatabaseAlreadyExistException'));

  it.each([
    ['a\0b', 'invalid', /NUL/],
    ['a\ud800', 'invalid', /ill-formed/],
    ['..', 'invalid', /no URL/],
    ['x'.repeat(257), 'too_large', /256 characters/],
    ['🙂'.repeat(257), 'too_large', /256 characters/],
  ])('refuses the name %j', (name, code, message) => given().when(createDatabase(name)).thenRefused(code, message));

  it('counts a name in characters, not in UTF-16 units', () =>
    expect(
      given()
        .when(createDatabase('🙂'.repeat(256)))
        .decision().events,
    ).toHaveLength(1));
});

describe('altering a database', () => {
  const history = {
    type: 'CreateDatabase',
    name: 'd',
    database: { comment: 'c', options: { a: '1', b: '2' } },
  } as const;
  const altered = { type: 'DatabaseAltered', databaseId: 'id3', name: 'd' };

  it('replaces all of it with a whole definition', () =>
    given(history)
      .when({ type: 'AlterDatabase', name: 'd', alteration: { options: { a: '1' } } })
      .thenEvents({ ...altered, database: { options: { a: '1' } } }));

  it('keeps the rest with a list of changes', () => {
    const changes = [{ type: 'setOption', key: 'c', value: '3' }] as const;
    given(history)
      .when({ type: 'AlterDatabase', name: 'd', alteration: changes })
      .thenEvents({ ...altered, database: { comment: 'c', options: { a: '1', b: '2', c: '3' } }, changes });
  });

  it('does nothing when nothing would change, in whatever order the options come', () =>
    given(history)
      .when({ type: 'AlterDatabase', name: 'd', alteration: { options: { b: '2', a: '1' }, comment: 'c' } })
      .thenEvents());
});

describe('dropping a database', () => {
  const drop = { type: 'DropDatabase', name: 'sales' } as const;

  it.each([
    ['table', createTable('sales.t')],
    ['view', createView('sales.v')],
    ['function', { type: 'CreateFunction', path: at('sales.f'), function: { className: 'F' } } as const],
  ])('refuses while it holds a %s', (_, content) =>
    given(content)
      .when(drop)
      .thenRefused('not_empty', /CASCADE/, 'DatabaseNotEmptyException'),
  );

  it('cascades in one event', () =>
    given(createTable('sales.t'), createView('sales.v'))
      .when({ ...drop, cascade: true })
      .thenEvents({ type: 'DatabaseDropped', databaseId: 'id2', name: 'sales', cascade: true }));

  it('refuses a missing one, unless told to ignore that', () => {
    given(drop)
      .when(drop)
      .thenRefused('not_found', /`sales`/, 'DatabaseNotExistException');
    given(drop)
      .when({ ...drop, ignoreIfNotExists: true })
      .thenEvents();
  });
});
