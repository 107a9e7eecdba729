package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** {@code vector}: an array of 32-bit floats. {@link VectorOptions} says how it is indexed. */
final class VectorType implements TypeHandler {
    @Override
    public ValueKind kind() {
        return ValueKind.VECTOR;
    }

    @Override
    public Set<String> optionKeys() {
        return Set.of(
                "dimensions",
                "metric",
                "quantization",
                "index",
                "m",
                "efConstruction",
                "lists",
                "levels",
                "pca",
                "epsilon",
                "shards",
                "replicas",
                "targetRecall",
                "embed");
    }

    @Override
    public Object parse(JsonNode input) {
        if (!input.isArray()) {
            throw new Rejected("an array of numbers");
        }
        float[] vector = new float[input.size()];
        for (int index = 0; index < vector.length; index++) {
            vector[index] = input.get(index).floatValue();
            if (!input.get(index).isNumber() || !Float.isFinite(vector[index])) {
                throw new Rejected("an array of finite numbers (see position " + index + ")");
            }
        }
        return vector;
    }

    @Override
    public void check(Object value, Column column) {
        float[] vector = (float[]) value;
        Integer dimensions = column.options().dimensions();
        if (dimensions != null && vector.length != dimensions) {
            throw new Rejected("a vector of " + dimensions + " dimensions, not " + vector.length);
        }
        String need = VectorOptions.of(column).metric().unmetNeed(vector);
        if (need != null) {
            throw new Rejected(need);
        }
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeStartArray();
        for (float component : (float[]) value) {
            out.writeNumber(component);
        }
        out.writeEndArray();
    }

    @Override
    public String fieldType(Column column) {
        return "vector";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        ObjectNode schema =
                Json.object().put("type", "array").set("items", Json.object().put("type", "number"));
        Integer dimensions = column.options().dimensions();
        return dimensions == null ? schema : schema.put("minItems", dimensions).put("maxItems", dimensions);
    }

    @Override
    public GraphQlType graphQlType() {
        return GraphQlType.listOf("Float");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return new TypeScriptType("number[]", "readonly number[] | Float32Array");
    }
}
