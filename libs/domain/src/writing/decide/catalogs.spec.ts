import { describe, it } from 'vitest';
import { CREATE_CATALOG, createDatabase, given, givenOnly } from '../../../../../test/support/given.js';

const create = (options: Record<string, string>) => ({ type: 'CreateCatalog', descriptor: { options } }) as const;

describe('creating a catalog', () => {
  it('gives it a first database', () =>
    givenOnly()
      .when(create({ type: 'annalog' }))
      .thenEvents(
        { type: 'CatalogCreated', catalogId: 'id1', descriptor: { options: { type: 'annalog' } } },
        { type: 'DatabaseCreated', databaseId: 'id2', name: 'default', database: { options: {} } },
      ));

  it('stores only the descriptor of another type', () => {
    const options = { type: 'generic_in_memory' };
    givenOnly().when(create(options)).thenEvents({ type: 'CatalogCreated', catalogId: 'id1', descriptor: { options } });
    givenOnly(create(options))
      .when(createDatabase('d'))
      .thenRefused('unsupported', /not in the log/);
  });

  it.each([
    [{ k: 'v' }, /needs the option 'type'/],
    [{ type: 'paimon' }, /no catalog type 'paimon'/],
    [{ type: 'annalog', colour: 'red' }, /no option 'colour'/],
    [{ type: 'annalog', 'default-database': ' ' }, /cannot be blank/],
  ])('refuses %j', (options, message) => givenOnly().when(create(options)).thenRefused('invalid', message));

  it('refuses a name that is taken, unless told to ignore that', () => {
    given()
      .when(CREATE_CATALOG)
      .thenRefused('already_exists', /`lake` already exists/, 'CatalogException');
    given()
      .when({ ...create({ type: 'annalog' }), ignoreIfExists: true })
      .thenEvents();
  });
});

describe('altering a catalog', () => {
  it('cannot change its type', () =>
    given()
      .when({ type: 'AlterCatalog', alteration: [{ type: 'resetOption', key: 'type' }] })
      .thenRefused('invalid', /cannot change/));

  it('creates a default database that is missing', () => {
    const changes = [{ type: 'setOption', key: 'default-database', value: 'hr' }] as const;
    const descriptor = { options: { type: 'annalog', 'default-database': 'hr' } };
    given()
      .when({ type: 'AlterCatalog', alteration: changes })
      .thenEvents(
        { type: 'CatalogAltered', catalogId: 'id1', descriptor, changes },
        { type: 'DatabaseCreated', databaseId: 'id3', name: 'hr', database: { options: {} } },
      );
  });
});

describe('dropping a catalog', () => {
  it('is one event', () =>
    given().when({ type: 'DropCatalog' }).thenEvents({ type: 'CatalogDropped', catalogId: 'id1' }));

  it('leaves nothing to write to', () =>
    given({ type: 'DropCatalog' })
      .when(createDatabase('d'))
      .thenRefused('not_found', /`lake` does not exist/, 'CatalogNotExistException'));

  it('does nothing for a missing one under IF EXISTS', () =>
    givenOnly().when({ type: 'DropCatalog', ignoreIfNotExists: true }).thenEvents());
});
