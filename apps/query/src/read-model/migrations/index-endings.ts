import type { MigrationInterface, QueryRunner } from 'typeorm';
import { sqlIn } from './sql-in.js';

/** Finds what was dropped. Only names that have been given up are in it, so a creation pays nothing. */
export class IndexEndings implements MigrationInterface {
  readonly name = 'IndexEndings1798720500000';

  async up(runner: QueryRunner): Promise<void> {
    await sqlIn(runner)(
      `CREATE INDEX tenures_by_end ON {tenures} (catalog_key, until DESC, database_key, kind, name_key)
       WHERE until IS NOT NULL AND kind <> 'partition'`,
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await sqlIn(runner)('DROP INDEX {tenures_by_end}');
  }
}
