import { SQLDialect, StandardSQL } from '@codemirror/lang-sql';

const KEYWORDS =
  'add all alter analyze and as between buckets by cascade case cast catalog catalogs column columns comment constraint ' +
  'create cross current database databases default dependents describe distinct distributed drop else end enforced exists false ' +
  'for freshness from full function functions group having history if in inner input insert interval into is join key ' +
  'language left like lineage limit materialized metadata model models modify not null of on options or order output over ' +
  'partition partitioned partitions primary rename replace reset restore revision right select set show system_time table ' +
  'tables temporary then to true union use user using value values view views virtual watermark when where window with ' +
  'year month day hour minute second';

const TYPES =
  'array bigint binary boolean bytes char date decimal double float int integer map multiset row smallint string time ' +
  'timestamp timestamp_ltz tinyint varbinary varchar variant';

export const FLINK_SQL = SQLDialect.define({
  ...StandardSQL.spec,
  keywords: KEYWORDS,
  types: TYPES,
  identifierQuotes: '`',
});
