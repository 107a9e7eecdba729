package dev.plinth.core.schema;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A namespace of tables.
 *
 * @param roles the roles whose users may enter; null for everyone
 */
public record Database(
        long id,
        String name,
        @Nullable String description,
        @Nullable List<String> roles,
        Instant created,
        Instant updated) {

    public static final String DEFAULT = "default";

    /** Holds the system tables, which every database sees. No user can give a database this name. */
    public static final String SYSTEM = "@system";
}
