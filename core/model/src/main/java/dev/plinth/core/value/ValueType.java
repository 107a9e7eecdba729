package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import java.io.IOException;

/** The coercion, validation, order and JSON form of one {@link ValueKind}. No method is given a null. */
sealed interface ValueType
        permits IntegerType,
                FloatType,
                DecimalType,
                BooleanType,
                TextType,
                UuidType,
                DateType,
                InstantType,
                ChoicesType,
                JsonType,
                VectorType {

    /** Throws {@link Rejected} when the input is no value of this kind. */
    Object parse(JsonNode input);

    /** Throws {@link Rejected} when the value breaks one of the column's constraints. */
    default void check(Object value, Column column) {}

    void write(Object value, JsonGenerator out) throws IOException;

    /** The order that every store gives. Only kinds that are ordered have one. */
    @SuppressWarnings("unchecked")
    default int compare(Object left, Object right) {
        return ((Comparable<Object>) left).compareTo(right);
    }

    /** Its message completes the sentence "The field must be …". */
    final class Rejected extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Rejected(String expected) {
            super(expected, null, false, false);
        }
    }
}
