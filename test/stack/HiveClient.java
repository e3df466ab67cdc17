import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.hive.conf.HiveConf;
import org.apache.hadoop.hive.metastore.HiveMetaStoreClient;
import org.apache.hadoop.hive.metastore.api.*;
import org.apache.hadoop.hive.serde2.typeinfo.TypeInfoUtils;

/** Hive's own client, for hive.spec.ts: `write URI DATABASE` makes objects, and `read URI DATABASE` prints facts. */
public class HiveClient {
  static HiveMetaStoreClient client;
  static String database;

  public static void main(String[] args) throws Exception {
    HiveConf conf = new HiveConf();
    conf.setVar(HiveConf.ConfVars.METASTOREURIS, args[1]);
    client = new HiveMetaStoreClient(conf);
    database = args[2];
    if (args[0].equals("write")) write();
    else read();
    client.close();
  }

  static void write() throws Exception {
    Table sales = table("Sales", column("id", "bigint", "The key"), column("items", "array<struct<sku:string,price:decimal(10,2)>>", null), column("at", "timestamp", null));
    sales.setPartitionKeys(List.of(column("dt", "string", null), column("hr", "int", null)));
    sales.setParameters(Map.of("comment", "All sales", "steward", "payments", "EXTERNAL", "TRUE"));
    sales.setTableType("EXTERNAL_TABLE");
    sales.setOwner("payments-etl");
    sales.setRetention(7);
    sales.getSd().setNumBuckets(4);
    sales.getSd().setBucketCols(List.of("id"));
    sales.getSd().setSortCols(List.of(new Order("id", 1)));
    sales.getSd().setSkewedInfo(new SkewedInfo(List.of("id"), List.of(List.of("17")), Map.of(List.of("17"), "file:/skewed")));
    client.createTable(sales);
    for (List<String> values : List.of(List.of("a/b", "9"), List.of("a/b", "10"))) {
      client.add_partition(new Partition(values, database, "sales", 0, 0, sales.getSd(), Map.of("numRows", "42")));
    }

    Table prices = table("prices", column("sku", "string", null), column("price", "decimal(10,2)", null));
    SQLPrimaryKey key = new SQLPrimaryKey(database, "prices", "sku", 1, database + "_key", false, false, true);
    client.createTableWithConstraints(prices, List.of(key), List.of());
    SQLForeignKey reference = new SQLForeignKey(database, "prices", "sku", database, "quotes", "sku", 1, 0, 0, database + "_reference", null, false, false, false);
    client.createTableWithConstraints(table("quotes", column("sku", "string", null)), List.of(), List.of(reference));
    DecimalColumnStatsData range = new DecimalColumnStatsData(2, 30);
    range.setLowValue(new Decimal(java.nio.ByteBuffer.wrap(java.math.BigInteger.valueOf(-12345).toByteArray()), (short) 2));
    ColumnStatisticsObj price = new ColumnStatisticsObj("price", "decimal(10,2)", ColumnStatisticsData.decimalStats(range));
    client.updateTableColumnStatistics(new ColumnStatistics(new ColumnStatisticsDesc(true, database, "prices"), List.of(price)));

    Table view = table("recent", column("id", "bigint", null));
    view.setTableType("VIRTUAL_VIEW");
    view.setViewOriginalText("select id from sales");
    view.setViewExpandedText("select `sales`.`id` from `" + database + "`.`sales`");
    client.createTable(view);

    client.createTable(table("odd", column("either", "uniontype<int,string>", null)));
    List<ResourceUri> jars = List.of(new ResourceUri(ResourceType.JAR, "file:///mask.jar"));
    client.createFunction(new Function("mask", database, "com.example.Mask", null, PrincipalType.USER, 0, FunctionType.JAVA, jars));
  }

  static void read() throws Exception {
    Table sales = client.getTable(database, "sales");
    StorageDescriptor kept = sales.getSd();
    print("sales.columns", describe(kept.getCols()));
    print("sales.kept", List.of(sales.getOwner(), sales.getRetention(), sales.getTableType(), kept.getNumBuckets(), kept.getBucketCols(), kept.getSortCols(), kept.getSkewedInfo().getSkewedColValueLocationMaps()));
    print("sales.parameters", parametersOf(sales.getParameters()));

    Table trips = client.getTable(database, "trips");
    print("trips.columns", describe(client.getSchema(database, "trips")));
    print("trips.parameters", parametersOf(trips.getParameters()));
    print("trips.storage", List.of(trips.getTableType(), trips.getSd().getInputFormat(), new TreeMap<>(trips.getSd().getSerdeInfo().getParameters())));
    print("trips.key", client.getPrimaryKeys(new PrimaryKeysRequest(database, "trips")).stream().map(SQLPrimaryKey::getColumn_name).toList());
    Partition partition = client.listPartitionsByFilter(database, "trips", "city = \"Oslo\"", (short) -1).get(0);
    print("trips.partition", List.of(partition.getValues(), partition.getParameters().get("numRows")));
    ColumnStatisticsObj id = client.getPartitionColumnStatistics(database, "trips", List.of("city=Oslo"), List.of("id")).get("city=Oslo").get(0);
    print("trips.statistics", id.getStatsData().getLongStats());
    print("score", client.getFunction(database, "score").getClassName());
  }

  static Table table(String name, FieldSchema... columns) {
    Table table = org.apache.hadoop.hive.ql.metadata.Table.getEmptyTable(database, name);
    table.getSd().setCols(List.of(columns));
    table.getSd().setInputFormat("org.apache.hadoop.hive.ql.io.orc.OrcInputFormat");
    table.getSd().setOutputFormat("org.apache.hadoop.hive.ql.io.orc.OrcOutputFormat");
    table.getSd().getSerdeInfo().setSerializationLib("org.apache.hadoop.hive.ql.io.orc.OrcSerde");
    return table;
  }

  static FieldSchema column(String name, String type, String comment) {
    return new FieldSchema(name, type, comment);
  }

  /** Each type goes through Hive's own parser. */
  static List<String> describe(List<FieldSchema> columns) {
    return columns.stream()
        .map(it -> it.getName() + " " + TypeInfoUtils.getTypeInfoFromTypeString(it.getType()) + (it.isSetComment() ? " (" + it.getComment() + ")" : ""))
        .toList();
  }

  static Map<String, String> parametersOf(Map<String, String> all) {
    Map<String, String> sorted = new TreeMap<>(all);
    sorted.remove("transient_lastDdlTime");
    return sorted;
  }

  static void print(String fact, Object value) {
    System.out.println("> " + fact + ": " + value);
  }
}
