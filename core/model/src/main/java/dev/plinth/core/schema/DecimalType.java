package dev.plinth.core.schema;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Set;

/** {@code decimal}: an exact number. */
final class DecimalType implements TypeHandler {
    private static final int INT_DIGITS = 10;
    private static final int BIGINT_DIGITS = 19;

    @Override
    public ValueKind kind() {
        return ValueKind.DECIMAL;
    }

    @Override
    public Set<String> optionKeys() {
        return Set.of("precision", "scale", "min", "max");
    }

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

    @Override
    public boolean isBigNumber() {
        return true;
    }

    @Override
    public int longestText(Column column) {
        Integer precision = column.options().precision();
        return precision == null ? Integer.MAX_VALUE : precision + "-0.".length();
    }

    @Override
    public boolean holdsEveryValue(Column from, Column to) {
        return from.kind().isNumeric()
                && wholeDigits(to) >= wholeDigits(from)
                && fractionDigits(to) >= fractionDigits(from);
    }

    @Override
    public String fieldType(Column column) {
        return "number";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return Numbers.jsonSchema("number", "decimal", column);
    }

    @Override
    public GraphQlType graphQlType() {
        return Numbers.bigScalar("Decimal", "An exact decimal number.");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return Numbers.BIG_IN_TYPESCRIPT;
    }

    private static int wholeDigits(Column column) {
        if (column.kind() == ValueKind.INTEGER) {
            return column.handler().isInt32() ? INT_DIGITS : BIGINT_DIGITS;
        }
        Integer precision = column.options().precision();
        return precision == null ? Integer.MAX_VALUE : precision - fractionDigits(column);
    }

    private static int fractionDigits(Column column) {
        boolean whole = column.kind() == ValueKind.INTEGER || column.options().precision() != null;
        return requireNonNullElse(column.options().scale(), whole ? 0 : Integer.MAX_VALUE);
    }
}
