import {
  AbstractCatalog,
  type CatalogTable,
  type ColumnStatistics,
  type ObjectPath,
  quoteString,
  tableNotExist,
  type TableStatistics,
  UNKNOWN_COLUMN_STATISTICS,
  UNKNOWN_TABLE_STATISTICS,
} from '#domain';
import { avroEncoding } from './avro/avro-encoding.js';
import { type Encoding, NoColumns } from './encoding.js';
import { jsonEncoding } from './json/json-encoding.js';
import { KafkaCluster } from './kafka-cluster.js';
import type { KafkaCatalogSettings } from './kafka-settings.js';
import { SchemaRegistry } from './schema-registry.js';
import { topicTable } from './topic-table.js';

/** The topics of a Kafka cluster, as tables of Flink's Kafka connectors. Nothing is cached. */
export class KafkaCatalog extends AbstractCatalog {
  private readonly cluster: KafkaCluster;
  private readonly registry?: SchemaRegistry;

  constructor(private readonly settings: KafkaCatalogSettings) {
    super(settings.cluster.catalog);
    this.cluster = new KafkaCluster(settings.cluster);
    this.registry = settings.registry && new SchemaRegistry(settings.registry);
  }

  close(): void {
    this.cluster.close();
    this.registry?.close();
  }

  override async listTables(database: string): Promise<string[]> {
    await this.getDatabase(database);
    return this.cluster.topics();
  }

  override async getTable(path: ObjectPath): Promise<CatalogTable> {
    await this.checkExists(path);
    const { name } = path;
    const [value, key] = await Promise.all([
      this.valuesOf(name).catch(ifNoColumns),
      this.registered(`${name}-key`).catch(ifNoColumns),
    ]);
    const mayUpsert = value instanceof NoColumns || (key !== undefined && !value.isChangelog);
    const isCompacted = mayUpsert && (await this.cluster.isCompacted(name));
    return topicTable({ name, value, key, isCompacted }, this.settings.properties);
  }

  override async tableExists({ database, name }: ObjectPath): Promise<boolean> {
    return (await this.databaseExists(database)) && this.cluster.hasTopic(name);
  }

  // A planner asks for these several times a query, and the base class would describe the whole table each time.
  override async getTableStatistics(path: ObjectPath): Promise<TableStatistics> {
    await this.checkExists(path);
    return UNKNOWN_TABLE_STATISTICS;
  }

  override async getTableColumnStatistics(path: ObjectPath): Promise<ColumnStatistics> {
    await this.checkExists(path);
    return UNKNOWN_COLUMN_STATISTICS;
  }

  private async checkExists(path: ObjectPath): Promise<void> {
    if (!(await this.tableExists(path))) throw tableNotExist(this.name, path);
  }

  private async valuesOf(topic: string): Promise<Encoding> {
    const subject = `${topic}-value`;
    const registered = await this.registered(subject);
    if (registered) return registered;

    const { sampleSize } = this.settings;
    if (sampleSize) return jsonEncoding(await this.cluster.sample(topic, sampleSize));
    const missing = this.registry ? `There is no subject ${quoteString(subject)}` : "There is no 'schema-registry.url'";
    throw new NoColumns(`${missing}, and the catalog's option 'json.infer-schema' is off.`);
  }

  private async registered(name: string): Promise<Encoding | undefined> {
    const { registry } = this;
    const subject = await registry?.latest(name);
    return registry && subject && avroEncoding(subject, registry.settings.formatOptions);
  }
}

/** Any other failure fails the read: a registry that is down must not turn a table into raw bytes. */
function ifNoColumns(error: unknown): NoColumns {
  if (error instanceof NoColumns) return error;
  throw error;
}
