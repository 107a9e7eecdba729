package dev.plinth.vector.ivf;

import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.search.Floats;

/** Every component as it is. */
final class FloatCode implements Code {
    private static final Shape SHAPE = new Shape(0, Float.SIZE, Float.BYTES, 4);

    @Override
    public Shape shape() {
        return SHAPE;
    }

    @Override
    public Encoded encode(float[] vector) {
        return new Encoded(new Floats(vector).pack(), 1, vector);
    }

    @Override
    public Query prepare(float[] query) {
        return new Query(new Floats(query).pack(), 1, 0, 0);
    }
}
