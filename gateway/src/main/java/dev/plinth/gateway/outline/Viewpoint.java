package dev.plinth.gateway.outline;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that an {@link Outline} depends on, so that callers with equal viewpoints can share what is made from it.
 *
 * @param openings for each column with a rule of its own, whether it may be read and whether it may be written
 */
public record Viewpoint(
        long version,
        String database,
        boolean admin,
        @Nullable String role,
        List<Boolean> openings) {}
