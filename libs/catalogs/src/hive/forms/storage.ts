import { invalid, type Options, ownValue, quoteString } from '#domain';
import type { HiveStorage } from '../metastore/structs.js';
import { checkParameters, checkWidth, WIDTHS } from './metastore-limits.js';

// Where a Hive table's or partition's files lie, and how they are read, as the options that Flink has for it.

export const LOCATION = 'hive.location-uri';
const FILE_FORMAT = 'hive.storage.file-format';
const INPUT_FORMAT = 'hive.stored.as.input.format';
const OUTPUT_FORMAT = 'hive.stored.as.output.format';
const SERDE = 'hive.serde.lib.class.name';
const SERDE_PROPERTY = 'hive.serde.info.prop.';
export const SPARK_LOCATION = `${SERDE_PROPERTY}path`;

/** Files are always somewhere and in some format, so these can be set and never unset. */
export const STANDING_OPTIONS = [LOCATION, FILE_FORMAT, INPUT_FORMAT, OUTPUT_FORMAT, SERDE];

const IO = 'org.apache.hadoop.hive.ql.io';
const SERDES = 'org.apache.hadoop.hive.serde2';
const TEXT_SERDE = `${SERDES}.lazy.LazySimpleSerDe`;
const MAPRED = 'org.apache.hadoop.mapred';

const FORMATS = new Map<string, readonly [input: string, output: string, serde: string]>([
  ['textfile', [`${MAPRED}.TextInputFormat`, `${IO}.HiveIgnoreKeyTextOutputFormat`, TEXT_SERDE]],
  ['sequencefile', [`${MAPRED}.SequenceFileInputFormat`, `${IO}.HiveSequenceFileOutputFormat`, TEXT_SERDE]],
  ['rcfile', [`${IO}.RCFileInputFormat`, `${IO}.RCFileOutputFormat`, `${SERDES}.columnar.LazyBinaryColumnarSerDe`]],
  ['orc', [`${IO}.orc.OrcInputFormat`, `${IO}.orc.OrcOutputFormat`, `${IO}.orc.OrcSerde`]],
  [
    'parquet',
    [
      `${IO}.parquet.MapredParquetInputFormat`,
      `${IO}.parquet.MapredParquetOutputFormat`,
      `${IO}.parquet.serde.ParquetHiveSerDe`,
    ],
  ],
  ['avro', [`${IO}.avro.AvroContainerInputFormat`, `${IO}.avro.AvroContainerOutputFormat`, `${SERDES}.avro.AvroSerDe`]],
]);

export function isStorageOption(key: string): boolean {
  return STANDING_OPTIONS.includes(key) || key.startsWith(SERDE_PROPERTY);
}

/** What Hive gives a table that says nothing of its storage. */
export function newStorage(fileFormat: string): HiveStorage {
  const serde = { parameters: { 'serialization.format': '1' } };
  return withFormat(
    { columns: [], buckets: -1, serde, bucketColumns: [], sortColumns: [], parameters: {} },
    fileFormat,
  );
}

/** The options that tell `storage` from a new one, but for its location. */
export function storageOptions({ inputFormat, outputFormat, serde }: HiveStorage, usualFormat?: string): Options {
  const [format, classes] = [...FORMATS].find(([, it]) => it[0] === inputFormat && it[1] === outputFormat) ?? [];
  const properties = Object.entries(serde?.parameters ?? {}).filter(
    ([key, value]) => key !== 'serialization.format' || value !== (serde?.parameters?.['field.delim'] ?? '1'),
  );
  return {
    ...(format && format !== usualFormat && { [FILE_FORMAT]: format }),
    ...(!format && inputFormat && { [INPUT_FORMAT]: inputFormat }),
    ...(!format && outputFormat && { [OUTPUT_FORMAT]: outputFormat }),
    ...(serde?.className && serde.className !== classes?.[2] && { [SERDE]: serde.className }),
    ...Object.fromEntries(properties.map(([key, value]) => [SERDE_PROPERTY + key, value])),
  };
}

/** Applies the options that have changed. An `undefined` value is one that has been removed. */
export function changeStorage(storage: HiveStorage, changes: Options<string | undefined>): HiveStorage {
  for (const key of STANDING_OPTIONS) checkWidth(`the option ${quoteString(key)}`, changes[key], WIDTHS.text);
  const format = changes[FILE_FORMAT];
  const base = format === undefined ? storage : withFormat(storage, format);

  const properties = new Map(Object.entries(base.serde?.parameters ?? {}));
  const delimiter = `${SERDE_PROPERTY}field.delim`;
  // Hive reads the delimiter under either name, and keeps the two the same.
  if (Object.hasOwn(changes, delimiter)) properties.set('serialization.format', ownValue(changes, delimiter) ?? '1');
  for (const [key, value] of Object.entries(changes).filter(([name]) => name.startsWith(SERDE_PROPERTY))) {
    if (value === undefined) properties.delete(key.slice(SERDE_PROPERTY.length));
    else properties.set(key.slice(SERDE_PROPERTY.length), value);
  }
  const parameters = Object.fromEntries(properties);
  checkParameters(parameters, base.serde?.parameters, WIDTHS.key, WIDTHS.longText);
  return {
    ...base,
    location: changes[LOCATION] ?? base.location,
    inputFormat: changes[INPUT_FORMAT] ?? base.inputFormat,
    outputFormat: changes[OUTPUT_FORMAT] ?? base.outputFormat,
    serde: { ...base.serde, className: changes[SERDE] ?? base.serde?.className, parameters },
  };
}

function withFormat(storage: HiveStorage, format: string): HiveStorage {
  const classes = FORMATS.get(format.toLowerCase().replace(/^(orc|parquet|avro)file$/, '$1'));
  if (!classes) {
    throw invalid(`A Hive table needs the option '${FILE_FORMAT}' to be one of ${[...FORMATS.keys()].join(', ')}.`);
  }
  const [inputFormat, outputFormat, className] = classes;
  // To name the format that it already has must not take away a SerDe of its own.
  if (inputFormat === storage.inputFormat && outputFormat === storage.outputFormat) return storage;
  return { ...storage, inputFormat, outputFormat, serde: { ...storage.serde, className } };
}
