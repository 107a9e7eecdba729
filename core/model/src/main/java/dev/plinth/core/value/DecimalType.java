package dev.plinth.core.value;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;

final class DecimalType implements ValueType {
    @Override
    public Object parse(JsonNode input) {
        BigDecimal number = Numbers.parse(input, "a decimal number");
        return number.scale() < 0 ? number.setScale(0, RoundingMode.UNNECESSARY) : number;
    }

    /** Surplus digits are refused, never rounded away. A precision with no scale means whole numbers, as in SQL. */
    @Override
    public void check(Object value, Column column) {
        BigDecimal number = ((BigDecimal) value).stripTrailingZeros();
        Integer precision = column.options().precision();
        int scale = requireNonNullElse(column.options().scale(), precision == null ? Integer.MAX_VALUE : 0);
        if (number.scale() > scale) {
            throw new Rejected("a number with at most " + scale + " digits after the point");
        }
        if (precision != null && number.signum() != 0 && number.precision() - number.scale() > precision - scale) {
            throw new Rejected("a number with at most " + (precision - scale) + " digits before the point");
        }
        Numbers.checkRange(number, column.options());
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeNumber(((BigDecimal) value).toPlainString());
    }
}
