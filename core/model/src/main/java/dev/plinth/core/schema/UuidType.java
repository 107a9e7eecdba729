package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;

/** {@code uuid}, and {@code file}, which holds the id of an uploaded file. */
final class UuidType implements TypeHandler {
    /** {@link UUID#fromString} alone would take short groups too. */
    private static final Pattern CANONICAL = Pattern.compile("\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    static final UuidType ANY = new UuidType(false);
    static final UuidType FILE = new UuidType(true);

    private final boolean file;

    private UuidType(boolean file) {
        this.file = file;
    }

    @Override
    public ValueKind kind() {
        return ValueKind.UUID;
    }

    @Override
    public boolean canBeGenerated() {
        return !file;
    }

    @Override
    public Object parse(JsonNode input) {
        if (!input.isTextual() || !CANONICAL.matcher(input.textValue()).matches()) {
            throw new Rejected("a UUID");
        }
        return UUID.fromString(input.textValue());
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeString(value.toString());
    }

    /** As unsigned bytes, which {@link UUID#compareTo} is not. */
    @Override
    public int compare(Object left, Object right) {
        return left.toString().compareTo(right.toString());
    }

    @Override
    public String fieldType(Column column) {
        return file ? "file" : "text";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return Json.object().put("type", "string").put("format", "uuid");
    }

    @Override
    public GraphQlType graphQlType() {
        return GraphQlType.standard("ID");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return TypeScriptType.of("string");
    }
}
