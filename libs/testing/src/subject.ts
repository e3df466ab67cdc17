import type { ManagedCatalog, Options } from '#domain';

/** Where a catalog departs from the contract. No limit skips a test: each one changes what a test demands. */
export interface CatalogLimits {
  /** Every write is refused as `unsupported`. */
  readonly readOnly?: boolean;
  /** `getTable(path, timestamp)` is refused as `unsupported`. */
  readonly noHistory?: boolean;
  /** There are no models, and creating one is refused as `unsupported`. */
  readonly noModels?: boolean;
  /** There are no materialized tables, and creating one is refused as `unsupported`. */
  readonly noMaterializedTables?: boolean;
  /** A function with options is refused as `unsupported`. */
  readonly noFunctionOptions?: boolean;
  /** A `commit` of several commands is refused as `unsupported`. */
  readonly noAtomicCommits?: boolean;
  /** Every table lists no partitions, where others would say that it is not partitioned. */
  readonly noPartitions?: boolean;
  /** Statistics read back without their `properties`. */
  readonly noStatisticsProperties?: boolean;
  /** An ALTER leaves a database's comment as it was, and says so in a notice. */
  readonly fixedDatabaseComments?: boolean;
  /** The names of databases and tables ignore case, and are listed in lower case. */
  readonly lowerCaseNames?: boolean;
  /** Partitions are listed by name, not in the order of their creation. */
  readonly partitionsSortedByName?: boolean;
  /** Only a table with these options has partitions and column statistics. Writing them to another is refused. */
  readonly partitionsAndStatisticsNeed?: Options;
  /** The keys of options that the catalog adds by itself, such as a location. */
  readonly addedOptions?: RegExp;
  /** The fixture's view is not listed at all, or reads as a table. */
  readonly views?: 'hidden' | 'as-tables';
  /** The catalog has this database and no other. It holds the fixture's tables. */
  readonly onlyDatabase?: string;
  /** Each table ends in metadata columns, beside the fixture's own. */
  readonly addsMetadataColumns?: boolean;
  /** What a type of the fixture reads as, such as `STRING` for `VARCHAR(40)` where no lengths are kept. */
  readonly columnType?: (type: string) => string;
  /** What the catalog calls a table of the fixture, such as `public.customers` for `customers`. */
  readonly tableName?: (name: string) => string;
}

/** A catalog under test, and the test runner's own `describe` and `it`. */
export interface ContractSubject {
  readonly name: string;
  readonly describe: (title: string, body: () => void) => unknown;
  readonly it: (title: string, body: () => Promise<void>) => unknown;
  /** Called for each test. It may give the same catalog each time, and is never asked to close one. */
  readonly catalog: () => ManagedCatalog | Promise<ManagedCatalog>;
  readonly limits?: CatalogLimits;
}
