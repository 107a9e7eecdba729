package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;

/**
 * A type whose values are some of those of a base type. It is stored, ordered and written as the base is, so no store
 * needs to know it. It overrides {@link #parse} or {@link #check} to narrow the values, and any description that differs.
 */
abstract class DerivedType implements TypeHandler {
    private final TypeHandler base;

    DerivedType(TypeHandler base) {
        this.base = base;
    }

    @Override
    public final ValueKind kind() {
        return base.kind();
    }

    @Override
    public Object parse(JsonNode input) {
        return base.parse(input);
    }

    @Override
    public void check(Object value, Column column) {
        base.check(value, column);
    }

    @Override
    public final void write(Object value, JsonGenerator out) throws IOException {
        base.write(value, out);
    }

    @Override
    public final int compare(Object left, Object right) {
        return base.compare(left, right);
    }

    @Override
    public final boolean isInt32() {
        return base.isInt32();
    }

    @Override
    public final boolean isBigNumber() {
        return base.isBigNumber();
    }

    @Override
    public OptionalInt storedLength(Column column) {
        return base.storedLength(column);
    }

    @Override
    public int longestText(Column column) {
        return base.longestText(column);
    }

    /** A value of any other type, even of the base, may be one that this type refuses. */
    @Override
    public boolean holdsEveryValue(Column from, Column to) {
        return from.type() == to.type();
    }

    @Override
    public String fieldType(Column column) {
        return base.fieldType(column);
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return base.jsonSchema(column);
    }

    @Override
    public GraphQlType graphQlType() {
        return base.graphQlType();
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return base.typeScriptType(choices);
    }
}
