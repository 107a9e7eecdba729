package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import java.io.IOException;
import java.math.BigDecimal;

final class FloatType implements ValueType {
    private static final double LARGEST_EXACT_INTEGER = 0x1p53;

    @Override
    public Object parse(JsonNode input) {
        double number = Numbers.parse(input, "a number").doubleValue();
        if (!Double.isFinite(number)) {
            throw new Rejected("a number within the range of a 64-bit float");
        }
        return number;
    }

    @Override
    public void check(Object value, Column column) {
        Numbers.checkRange(BigDecimal.valueOf((double) value), column.options());
    }

    /** A whole number goes out as it came in, with no fraction. JSON has no form for what is not finite. */
    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        double number = (Double) value;
        if (!Double.isFinite(number)) {
            out.writeNull();
        } else if (number == Math.rint(number) && Math.abs(number) <= LARGEST_EXACT_INTEGER) {
            out.writeNumber((long) number);
        } else {
            out.writeNumber(number);
        }
    }
}
