package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.VectorOptions;
import java.io.IOException;

final class VectorType implements ValueType {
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
        String need = Vectors.unmetNeed(VectorOptions.of(column).metric(), vector);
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
}
