import {
  bool,
  type Fields,
  i16,
  i32,
  list,
  record,
  string,
  type Struct,
  struct,
  type ThriftType,
} from '../thrift/types.js';
import {
  columnStatistics,
  context,
  database,
  field,
  keyColumn,
  measuredColumn,
  notNullColumn,
  partition,
  strings,
  table,
  userFunction,
} from './structs.js';

/** The metastore's exceptions. Its three for bad input are one here. */
export type Thrown = 'Meta' | 'NoSuchObject' | 'AlreadyExists' | 'Invalid' | 'UnknownMethod';

export interface Call<Args, Result> {
  readonly args: ThriftType<Args>;
  /** Absent for a write, whose result is of no use. Only a read is safe to send twice. */
  readonly result?: ThriftType<Result>;
  /** In the order of their ids, which differs from call to call. */
  readonly throws: readonly Thrown[];
}

function read<const F extends Fields, R>(args: F, result: ThriftType<R>, ...throws: Thrown[]): Call<Struct<F>, R> {
  return { args: struct(args), result, throws };
}

function write<const F extends Fields>(args: F, ...throws: Thrown[]): Call<Struct<F>, undefined> {
  return { args: struct(args), throws };
}

const inDatabase = { database: [1, string] } as const;
const at = { ...inDatabase, name: [2, string] } as const;
const statisticsOf = { ...at, columns: [3, strings] } as const;
const constraintsOf = {
  request: [1, struct({ catalog: [1, string], database: [2, string], name: [3, string] })],
} as const;
const anyColumns = struct({ columns: [1, list(struct({}))] });

const LOOKUP = ['Meta', 'NoSuchObject'] as const;
const CREATE = ['AlreadyExists', 'Invalid', 'Meta', 'NoSuchObject'] as const;
const ALTER = ['Invalid', 'Meta'] as const;
const DROP = ['NoSuchObject', 'Meta'] as const;
const MEASURE = ['NoSuchObject', 'Invalid', 'Meta', 'Invalid'] as const;

/** Calls that Hive 2.3, 3.1 and 4 all have, but for `get_…_constraints`, which came with 3. */
export const CALLS = {
  set_ugi: read({ user: [1, string], groups: [2, strings] }, strings, 'Meta'),

  get_all_databases: read({}, strings, 'Meta'),
  get_database: read(inDatabase, database, 'NoSuchObject', 'Meta'),
  create_database: write({ definition: [1, database] }, ...CREATE),
  alter_database: write({ ...inDatabase, definition: [2, database] }, ...LOOKUP),
  drop_database: write({ ...inDatabase, deleteData: [2, bool], cascade: [3, bool] }, 'NoSuchObject', 'Invalid', 'Meta'),

  get_all_tables: read(inDatabase, strings, 'Meta'),
  get_tables_by_type: read({ ...inDatabase, pattern: [2, string], type: [3, string] }, strings, 'Meta'),
  get_table_req: read(
    { request: [1, struct({ ...at, capabilities: [3, struct({ values: [1, list(i32)] })] })] },
    struct({ table: [1, table] }),
    ...LOOKUP,
  ),
  get_fields: read(at, list(field), 'Meta', 'NoSuchObject', 'NoSuchObject'),
  get_primary_keys: read({ request: [1, struct(at)] }, struct({ columns: [1, list(keyColumn)] }), ...LOOKUP),
  get_foreign_keys: read({ request: [1, struct({ database: [3, string], name: [4, string] })] }, anyColumns, ...LOOKUP),
  get_not_null_constraints: read(constraintsOf, struct({ columns: [1, list(notNullColumn)] }), ...LOOKUP),
  get_unique_constraints: read(constraintsOf, anyColumns, ...LOOKUP),
  get_default_constraints: read(constraintsOf, anyColumns, ...LOOKUP),
  get_check_constraints: read(constraintsOf, anyColumns, ...LOOKUP),
  create_table_with_environment_context: write({ table: [1, table] }, ...CREATE),
  create_table_with_constraints: write(
    {
      table: [1, table],
      primaryKey: [2, list(keyColumn)],
      foreignKeys: [3, list(struct({}))],
      notNull: [5, list(notNullColumn)],
    },
    ...CREATE,
  ),
  alter_table_with_environment_context: write({ ...at, table: [3, table], context: [4, context] }, ...ALTER),
  drop_table_with_environment_context: write({ ...at, deleteData: [3, bool] }, ...DROP),

  get_partition_names: read({ ...at, limit: [3, i16] }, strings, 'Meta', 'Meta'),
  get_partition: read({ ...at, values: [3, strings] }, partition, ...LOOKUP),
  add_partition: write({ partition: [1, partition] }, 'Invalid', 'AlreadyExists', 'Meta'),
  alter_partition_with_environment_context: write(
    { ...at, partition: [3, partition], context: [4, context] },
    ...ALTER,
  ),
  drop_partition_with_environment_context: write({ ...at, values: [3, strings], deleteData: [4, bool] }, ...DROP),

  get_functions: read({ ...inDatabase, pattern: [2, string] }, strings, 'Meta'),
  get_function: read(at, userFunction, ...LOOKUP),
  create_function: write({ definition: [1, userFunction] }, ...CREATE),
  alter_function: write({ ...at, definition: [3, userFunction] }, ...ALTER),
  drop_function: write(at, ...DROP),

  get_table_statistics_req: read(
    { request: [1, struct({ ...statisticsOf, engine: [6, string] })] },
    struct({ columns: [1, list(measuredColumn)] }),
    ...DROP,
  ),
  get_partitions_statistics_req: read(
    { request: [1, struct({ ...statisticsOf, partitions: [4, strings], engine: [7, string] })] },
    struct({ partitions: [1, record(list(measuredColumn))] }),
    ...DROP,
  ),
  update_table_column_statistics: write({ statistics: [1, columnStatistics] }, ...MEASURE),
  update_partition_column_statistics: write({ statistics: [1, columnStatistics] }, ...MEASURE),
  delete_table_column_statistics: write({ ...at, column: [3, string], engine: [4, string] }, ...DROP),
  delete_partition_column_statistics: write(
    { ...at, partition: [3, string], column: [4, string], engine: [5, string] },
    ...DROP,
  ),
};

export type Method = keyof typeof CALLS;
export type ArgsOf<M extends Method> = (typeof CALLS)[M] extends Call<infer Args, unknown> ? Args : never;
export type ResultOf<M extends Method> = (typeof CALLS)[M] extends Call<unknown, infer Result> ? Result : never;
