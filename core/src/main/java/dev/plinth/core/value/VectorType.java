package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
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
        Integer dimensions = column.options().dimensions();
        int given = ((float[]) value).length;
        if (dimensions != null && given != dimensions) {
            throw new Rejected("a vector of " + dimensions + " dimensions, not " + given);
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
