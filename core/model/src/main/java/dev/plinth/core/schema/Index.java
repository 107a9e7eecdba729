package dev.plinth.core.schema;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An index or a unique constraint.
 *
 * @param fields names of columns, to-one relations or their foreign key columns
 * @param label the name that its author gave it; the physical name comes from the id
 */
public record Index(
        long id,
        List<String> fields,
        boolean unique,
        @Nullable String label) {
    public Index {
        fields = List.copyOf(fields);
    }
}
