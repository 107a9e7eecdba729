package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.VectorOptions;
import java.io.IOException;

final class VectorType implements ValueType {
    /** Keeps a sum of squares finite in single precision, however many dimensions there are. */
    private static final float LARGEST_COMPONENT = 1e15f;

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
        if (vector.length == 0) {
            throw new Rejected("a vector of at least one number");
        }
        Metric metric = VectorOptions.of(column).metric();
        boolean zero = true;
        for (int index = 0; index < vector.length; index++) {
            checkComponent(metric, index, vector[index]);
            zero &= vector[index] == 0;
        }
        if (zero && metric == Metric.COSINE) {
            throw new Rejected("a vector that is not all zeros, which has no direction for the cosine metric");
        }
    }

    private static void checkComponent(Metric metric, int index, float component) {
        float size = Math.abs(component);
        String wanted = switch (metric) {
            case COSINE -> Float.isFinite(component) ? null : "finite numbers";
            case L2, L2SQ, IP, L1 -> size <= LARGEST_COMPONENT ? null : "numbers from -1e15 to 1e15";
            case HAMMING, JACCARD -> component == 0 || component == 1 ? null : "zeros and ones";
            case DIVERGENCE -> component >= 0 && size <= LARGEST_COMPONENT ? null : "numbers from 0 to 1e15";
            case HAVERSINE -> size <= (index == 0 ? 90 : 180) ? null : "a latitude and a longitude in degrees";
        };
        if (wanted != null) {
            throw new Rejected(
                    "an array of " + wanted + " for the " + metric.apiName() + " metric (see position " + index + ")");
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
