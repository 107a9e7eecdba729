package dev.plinth.core.value;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.ColumnOptions;
import java.math.BigDecimal;

/** What the three numeric kinds have in common. */
final class Numbers {
    /** Bounds the work that a number such as {@code 1e999999999} can cause. */
    private static final int MOST_DIGITS = 1_000;

    private Numbers() {}

    /** A JSON number, or a string that holds one. */
    static BigDecimal parse(JsonNode input, String expected) {
        if (!input.isNumber() && (!input.isTextual() || input.textValue().length() > 2 * MOST_DIGITS + 2)) {
            throw new ValueType.Rejected(expected);
        }
        try {
            BigDecimal number = input.isNumber()
                    ? input.decimalValue()
                    : new BigDecimal(input.textValue().strip());
            if (number.scale() > MOST_DIGITS || (long) number.precision() - number.scale() > MOST_DIGITS) {
                throw new ValueType.Rejected("a number of at most " + MOST_DIGITS + " digits");
            }
            return number;
        } catch (NumberFormatException notNumeric) {
            throw new ValueType.Rejected(expected);
        }
    }

    static void checkRange(BigDecimal value, ColumnOptions options) {
        if (options.min() != null && value.compareTo(options.min()) < 0) {
            throw new ValueType.Rejected("at least " + options.min().toPlainString());
        }
        if (options.max() != null && value.compareTo(options.max()) > 0) {
            throw new ValueType.Rejected("at most " + options.max().toPlainString());
        }
    }
}
