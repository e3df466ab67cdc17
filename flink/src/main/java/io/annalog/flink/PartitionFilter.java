package io.annalog.flink;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.flink.table.expressions.CallExpression;
import org.apache.flink.table.expressions.Expression;
import org.apache.flink.table.expressions.FieldReferenceExpression;
import org.apache.flink.table.expressions.ValueLiteralExpression;
import org.apache.flink.table.functions.BuiltInFunctionDefinitions;
import org.apache.flink.table.functions.FunctionDefinition;
import org.apache.flink.table.utils.EncodingUtils;

/**
 * Flink's partition filters as one SQL condition. For anything else it throws {@link
 * UnsupportedOperationException}, which tells the planner to list every partition and prune them
 * itself.
 */
final class PartitionFilter {
  /** The condition travels in a URL, where escapes can make it several times as long. */
  private static final int MAX_LENGTH = 1500;

  private static final Map<FunctionDefinition, String> INFIX =
      Map.of(
          BuiltInFunctionDefinitions.AND, " AND ",
          BuiltInFunctionDefinitions.OR, " OR ",
          BuiltInFunctionDefinitions.EQUALS, " = ",
          BuiltInFunctionDefinitions.NOT_EQUALS, " <> ",
          BuiltInFunctionDefinitions.LESS_THAN, " < ",
          BuiltInFunctionDefinitions.LESS_THAN_OR_EQUAL, " <= ",
          BuiltInFunctionDefinitions.GREATER_THAN, " > ",
          BuiltInFunctionDefinitions.GREATER_THAN_OR_EQUAL, " >= ");

  private static final Map<FunctionDefinition, String> UNARY =
      Map.of(
          BuiltInFunctionDefinitions.NOT, "(NOT %s)",
          BuiltInFunctionDefinitions.IS_NULL, "(%s IS NULL)",
          BuiltInFunctionDefinitions.IS_NOT_NULL, "(%s IS NOT NULL)");

  private PartitionFilter() {}

  /** Null when there is nothing to filter by. */
  static String toSql(List<Expression> filters) {
    String sql = join(filters, " AND ");
    if (sql.length() > MAX_LENGTH) {
      throw new UnsupportedOperationException(
          "The partition filter is too long to send to Annalog.");
    }
    return filters.isEmpty() ? null : sql;
  }

  private static String join(List<Expression> operands, String operator) {
    return operands.stream().map(PartitionFilter::print).collect(Collectors.joining(operator));
  }

  private static String print(Expression expression) {
    if (expression instanceof FieldReferenceExpression) {
      return EncodingUtils.escapeIdentifier(((FieldReferenceExpression) expression).getName());
    }
    if (expression instanceof ValueLiteralExpression) {
      return literal((ValueLiteralExpression) expression);
    }
    if (expression instanceof CallExpression) {
      FunctionDefinition function = ((CallExpression) expression).getFunctionDefinition();
      if (INFIX.containsKey(function)) {
        return "(" + join(expression.getChildren(), INFIX.get(function)) + ")";
      }
      if (UNARY.containsKey(function)) {
        return String.format(UNARY.get(function), print(expression.getChildren().get(0)));
      }
    }
    throw unsupported(expression);
  }

  private static String literal(ValueLiteralExpression literal) {
    if (literal.isNull()) {
      return "NULL";
    }
    Object value =
        literal
            .getValueAs(literal.getOutputDataType().getLogicalType().getDefaultConversion())
            .orElseThrow(() -> unsupported(literal));
    if (value instanceof String) {
      return "'" + EncodingUtils.escapeSingleQuotes((String) value) + "'";
    }
    if (value instanceof Number || value instanceof Boolean) {
      return value instanceof BigDecimal ? ((BigDecimal) value).toPlainString() : value.toString();
    }
    if (value instanceof LocalDate) {
      return "DATE '" + value + "'";
    }
    if (value instanceof LocalDateTime) {
      return "TIMESTAMP '"
          + DateTimeFormatter.ISO_LOCAL_DATE_TIME.format((LocalDateTime) value).replace('T', ' ')
          + "'";
    }
    throw unsupported(literal);
  }

  private static UnsupportedOperationException unsupported(Expression expression) {
    return new UnsupportedOperationException(
        "Annalog cannot filter partitions by " + expression.asSummaryString() + ".");
  }
}
