package dev.plinth.core.schema;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The constraints on a column's values.
 *
 * @param choices what an {@code enum} or {@code array-select} may hold
 * @param length the most characters of a text
 * @param min the lowest number, or the fewest characters of a text
 * @param max the highest number, or the most characters of a text
 * @param pattern a regular expression to be found in the text
 * @param format {@code email} or {@code url}
 * @param vector null for {@link VectorOptions#DEFAULT}
 */
public record ColumnOptions(
        @Nullable List<String> choices,
        @Nullable Integer length,
        @Nullable Integer precision,
        @Nullable Integer scale,
        @Nullable BigDecimal min,
        @Nullable BigDecimal max,
        @Nullable String pattern,
        @Nullable String format,
        @Nullable Integer dimensions,
        @Nullable VectorOptions vector) {

    public static final ColumnOptions NONE =
            new ColumnOptions(null, null, null, null, null, null, null, null, null, null);

    /** The length of a {@code varchar} that names none. */
    public static final int DEFAULT_LENGTH = 255;

    public static ColumnOptions ofVector(@Nullable Integer dimensions, @Nullable VectorOptions vector) {
        return new ColumnOptions(null, null, null, null, null, null, null, null, dimensions, vector);
    }
}
