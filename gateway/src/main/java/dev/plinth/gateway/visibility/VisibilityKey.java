package dev.plinth.gateway.visibility;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a {@link VisibleSchema} depends on. It is a cache key: callers with equal keys see the same schema.
 *
 * @param openings for each column with a rule of its own, whether it may be read and whether it may be written
 */
public record VisibilityKey(
        long version,
        String database,
        boolean admin,
        @Nullable String role,
        List<Boolean> openings) {}
