import { type MigrationInterface, type QueryRunner, Table, type TableColumnOptions } from 'typeorm';

const number = (name: string, isPrimary = false): TableColumnOptions => ({ name, type: 'bigint', isPrimary });

/** docs/architecture.md says what each table is for. */
function tablesFor({ dataSource }: QueryRunner): Table[] {
  // Lists are ordered by code point, as SQLite does anyway.
  const collation = dataSource.options.type === 'postgres' ? 'C' : undefined;
  const text = (name: string, isPrimary = false): TableColumnOptions => ({ name, type: 'text', isPrimary, collation });
  return [
    new Table({ name: 'source_log', columns: [number('singleton', true), text('log_id')] }),
    new Table({
      name: 'checkpoints',
      columns: [text('catalog', true), number('revision'), number('timestamp'), text('command_id')],
    }),
    new Table({
      name: 'commits',
      columns: [text('catalog_key', true), number('revision', true), number('timestamp')],
      indices: [{ name: 'commits_by_time', columnNames: ['catalog_key', 'timestamp', 'revision'] }],
    }),
    new Table({
      name: 'tenures',
      columns: [
        text('catalog_key', true),
        text('database_key', true),
        text('table_id', true),
        text('kind', true),
        text('name_key', true),
        number('since', true),
        { ...number('until'), isNullable: true },
        number('commit_revision'),
        text('object_id'),
        text('name'),
        text('detail'),
      ],
      indices: [{ name: 'partitions_by_age', columnNames: ['table_id', 'since'], where: "kind = 'partition'" }],
    }),
    new Table({ name: 'touches', columns: [text('object_id', true), text('aspect', true), number('revision', true)] }),
    new Table({
      name: 'latest',
      columns: [text('object_id', true), text('aspect', true), number('commit_revision'), text('body')],
    }),
  ];
}

export class CreateReadModel implements MigrationInterface {
  readonly name = 'CreateReadModel1798160000000';

  async up(runner: QueryRunner): Promise<void> {
    for (const table of tablesFor(runner)) await runner.createTable(table);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of tablesFor(runner)) await runner.dropTable(table);
  }
}
