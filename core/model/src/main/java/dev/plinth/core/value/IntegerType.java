package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import java.io.IOException;
import java.math.BigDecimal;

final class IntegerType implements ValueType {
    @Override
    public Object parse(JsonNode input) {
        if (input.isIntegralNumber() && input.canConvertToLong()) {
            return input.longValue();
        }
        try {
            return Numbers.parse(input, "a whole number").longValueExact();
        } catch (ArithmeticException inexact) {
            throw new Rejected("a whole number within 64 bits");
        }
    }

    @Override
    public void check(Object value, Column column) {
        long number = (Long) value;
        if (column.type() == ColumnType.INT && number != (int) number) {
            throw new Rejected("from " + Integer.MIN_VALUE + " to " + Integer.MAX_VALUE + " (a bigint holds more)");
        }
        Numbers.checkRange(BigDecimal.valueOf(number), column.options());
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeNumber((long) value);
    }
}
