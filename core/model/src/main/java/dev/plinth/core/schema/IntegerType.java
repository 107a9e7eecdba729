package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;

/** {@code int} has 32 bits, and {@code bigint} 64. */
final class IntegerType implements TypeHandler {
    static final IntegerType INT = new IntegerType(true);
    static final IntegerType BIGINT = new IntegerType(false);

    private final boolean int32;

    private IntegerType(boolean int32) {
        this.int32 = int32;
    }

    @Override
    public ValueKind kind() {
        return ValueKind.INTEGER;
    }

    @Override
    public Set<String> optionKeys() {
        return Set.of("min", "max");
    }

    @Override
    public boolean canBeGenerated() {
        return true;
    }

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
        if (int32 && number != (int) number) {
            throw new Rejected("from " + Integer.MIN_VALUE + " to " + Integer.MAX_VALUE + " (a bigint holds more)");
        }
        Numbers.checkRange(BigDecimal.valueOf(number), column.options());
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeNumber((long) value);
    }

    @Override
    public boolean isInt32() {
        return int32;
    }

    @Override
    public boolean isBigNumber() {
        return !int32;
    }

    @Override
    public boolean holdsEveryValue(Column from, Column to) {
        return from.kind() == ValueKind.INTEGER && (!int32 || from.handler().isInt32());
    }

    @Override
    public String fieldType(Column column) {
        return "number";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return Numbers.jsonSchema("integer", int32 ? "int32" : "int64", column);
    }

    @Override
    public GraphQlType graphQlType() {
        return int32 ? GraphQlType.standard("Int") : Numbers.bigScalar("BigInt", "A 64-bit integer.");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return int32 ? TypeScriptType.of("number") : Numbers.BIG_IN_TYPESCRIPT;
    }
}
