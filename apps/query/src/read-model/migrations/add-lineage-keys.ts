import type { MigrationInterface, QueryRunner } from 'typeorm';
import { sqlIn } from './sql-in.js';

/** `mentions` gains each table's dataset, its tags and the names in its CTAS, so the projection starts again. */
export class AddLineageKeys implements MigrationInterface {
  readonly name: string = 'AddLineageKeys1798710000000';

  async up(runner: QueryRunner): Promise<void> {
    const sql = sqlIn(runner);
    for (const table of ['checkpoints', 'commits', 'tenures', 'touches', 'latest', 'mentions', 'search_texts']) {
      await sql(`DELETE FROM {${table}}`);
    }
  }

  /** Mentions are only candidates, so those that it added may stay. */
  down(): Promise<void> {
    return Promise.resolve();
  }
}
