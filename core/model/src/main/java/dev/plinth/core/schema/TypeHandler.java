package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Everything about one {@link ColumnType}: its options, how input is coerced and validated, how values compare, and how
 * the APIs describe it. Other code asks the handler, or works from the {@link ValueKind}. No method is given a null.
 *
 * <p>A new type usually extends {@link DerivedType}, which takes from an existing type whatever it does not override.
 */
public interface TypeHandler {
    /** No integer, float, boolean, UUID, date or time is longer as text. */
    int LONGEST_SCALAR = 36;

    ValueKind kind();

    /** The keys that a column's {@code options} may have. */
    default Set<String> optionKeys() {
        return Set.of();
    }

    /** Whether a column's {@code options} is a list of choices, and not an object. */
    default boolean hasChoices() {
        return false;
    }

    /** Whether a column may have {@code isGenerated}. */
    default boolean canBeGenerated() {
        return false;
    }

    /**
     * Coerces input to a value of the kind, for a write and for a filter alike. Throws {@link Rejected} when the input is
     * no value of this type.
     */
    Object parse(JsonNode input);

    /** Throws {@link Rejected} when a value to be written breaks one of the column's constraints. */
    default void check(Object value, Column column) {}

    /** Runs for every value of every answer, so it must stay cheap. */
    void write(Object value, JsonGenerator out) throws IOException;

    /** The order that every store gives. Only kinds that are ordered have one. */
    @SuppressWarnings("unchecked")
    default int compare(Object left, Object right) {
        return ((Comparable<Object>) left).compareTo(right);
    }

    /** A text value without its markup, as it is indexed, embedded and highlighted. */
    default String searchableText(String value) {
        return value;
    }

    /** Whether values are integers of 32 bits, which stores keep in a smaller column. */
    default boolean isInt32() {
        return false;
    }

    /** Whether a value may have more digits than a JavaScript number holds, so that clients can ask for it as text. */
    default boolean isBigNumber() {
        return false;
    }

    /** The size in characters that a store gives a text column. Empty when it is unbounded. */
    default OptionalInt storedLength(Column column) {
        return OptionalInt.empty();
    }

    /** The most characters that a value has when it is converted to text. */
    default int longestText(Column column) {
        return LONGEST_SCALAR;
    }

    /**
     * Whether the column {@code to}, which is of this type, has room for every value of the column {@code from}. If not,
     * a change from one to the other must look at the rows. Options such as {@code min} are compared by the caller.
     */
    default boolean holdsEveryValue(Column from, Column to) {
        return from.kind() == kind();
    }

    /** The {@code type} of the column as a field of a collection. */
    String fieldType(Column column);

    /** A new JSON Schema of the column's values apart from null, for OpenAPI. */
    ObjectNode jsonSchema(Column column);

    GraphQlType graphQlType();

    /** @param choices the column's, or empty */
    TypeScriptType typeScriptType(List<String> choices);

    /** @param description null for one of GraphQL's standard scalars */
    record GraphQlType(String scalar, @Nullable String description, boolean list) {
        static GraphQlType standard(String scalar) {
            return new GraphQlType(scalar, null, false);
        }

        static GraphQlType custom(String scalar, String description) {
            return new GraphQlType(scalar, description, false);
        }

        static GraphQlType listOf(String standardScalar) {
            return new GraphQlType(standardScalar, null, true);
        }
    }

    /** The types of a value that a client reads, and of one that it may write. */
    record TypeScriptType(String read, String written) {
        static TypeScriptType of(String type) {
            return new TypeScriptType(type, type);
        }
    }

    /** Its message completes the sentence "The field must be …". */
    final class Rejected extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Rejected(String expected) {
            super(expected, null, false, false);
        }
    }
}
