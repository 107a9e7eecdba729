package dev.plinth.core.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.TypeHandler.GraphQlType;
import dev.plinth.core.schema.TypeHandler.TypeScriptType;
import java.math.BigDecimal;

/** What the numeric types have in common. */
final class Numbers {
    /** Bounds the work that a number such as {@code 1e999999999} can cause. */
    private static final int MOST_DIGITS = 1_000;

    static final TypeScriptType BIG_IN_TYPESCRIPT =
            new TypeScriptType("number | ExactNumber", "number | bigint | string | ExactNumber");

    private Numbers() {}

    /** A JSON number, or a string that holds one. */
    static BigDecimal parse(JsonNode input, String expected) {
        if (!input.isNumber() && (!input.isTextual() || input.textValue().length() > 2 * MOST_DIGITS + 2)) {
            throw new TypeHandler.Rejected(expected);
        }
        try {
            BigDecimal number = input.isNumber()
                    ? input.decimalValue()
                    : new BigDecimal(input.textValue().strip());
            if (number.scale() > MOST_DIGITS || (long) number.precision() - number.scale() > MOST_DIGITS) {
                throw new TypeHandler.Rejected("a number of at most " + MOST_DIGITS + " digits");
            }
            return number;
        } catch (NumberFormatException notNumeric) {
            throw new TypeHandler.Rejected(expected);
        }
    }

    static ObjectNode jsonSchema(String type, String format, Column column) {
        ObjectNode schema = Json.object().put("type", type).put("format", format);
        Json.putIfGiven(schema, "minimum", column.options().min());
        Json.putIfGiven(schema, "maximum", column.options().max());
        return schema;
    }

    static GraphQlType bigScalar(String name, String description) {
        return GraphQlType.custom(
                name,
                description
                        + " A number or a string comes in; a number goes out, or a string under `Prefer: big-numbers=string`.");
    }

    static void checkRange(BigDecimal value, ColumnOptions options) {
        if (options.min() != null && value.compareTo(options.min()) < 0) {
            throw new TypeHandler.Rejected("at least " + options.min().toPlainString());
        }
        if (options.max() != null && value.compareTo(options.max()) > 0) {
            throw new TypeHandler.Rejected("at most " + options.max().toPlainString());
        }
    }
}
