package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;

/** {@code float}: a finite double. */
final class FloatType implements TypeHandler {
    private static final double LARGEST_EXACT_INTEGER = 0x1p53;

    @Override
    public ValueKind kind() {
        return ValueKind.FLOAT;
    }

    @Override
    public Set<String> optionKeys() {
        return Set.of("min", "max");
    }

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

    @Override
    public boolean holdsEveryValue(Column from, Column to) {
        return from.kind() == ValueKind.FLOAT || from.handler().isInt32();
    }

    @Override
    public String fieldType(Column column) {
        return "number";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return Numbers.jsonSchema("number", "double", column);
    }

    @Override
    public GraphQlType graphQlType() {
        return GraphQlType.standard("Float");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return TypeScriptType.of("number");
    }
}
