import type { MigrationInterface, QueryRunner } from 'typeorm';
import { sqlIn } from './sql-in.js';

/** So that the drop of a database or a catalog does not pass over all that earlier ones of its name have held. */
export class IndexLiving implements MigrationInterface {
  readonly name = 'IndexLiving1798720000000';

  async up(runner: QueryRunner): Promise<void> {
    await sqlIn(runner)('CREATE INDEX living ON {tenures} (catalog_key, database_key, table_id) WHERE until IS NULL');
  }

  async down(runner: QueryRunner): Promise<void> {
    await sqlIn(runner)('DROP INDEX {living}');
  }
}
