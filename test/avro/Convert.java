import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.flink.formats.avro.typeutils.AvroSchemaConverter;
import org.apache.flink.table.types.logical.LogicalType;

/**
 * Each line of the first file has schemas between tabs, the last of which may refer to the others.
 * Each line of the second gets Flink's type for that schema, or "refused".
 */
public class Convert {
  public static void main(String[] files) throws Exception {
    List<String> answers = new ArrayList<>();
    for (String line : Files.readAllLines(Path.of(files[0]))) {
      answers.add(answer(line.split("\t")));
    }
    Files.write(Path.of(files[1]), answers);
  }

  private static String answer(String[] texts) {
    try {
      Schema.Parser parser = new Schema.Parser();
      Schema schema = null;
      for (String text : texts) {
        schema = parser.parse(text);
      }
      LogicalType type = AvroSchemaConverter.convertToDataType(schema.toString()).getLogicalType();
      return type.copy(false).asSerializableString();
    } catch (RuntimeException | StackOverflowError e) {
      return "refused";
    }
  }
}
