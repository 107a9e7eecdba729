package dev.plinth.core.schema;

import dev.plinth.core.http.HttpTarget;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A webhook that is sent for a table's changes.
 *
 * @param action {@code create}, {@code update}, {@code delete}, or {@code *} for all three
 * @param since the position of the table's last event before it was switched on; null while it is off, and until it
 *     is saved
 */
public record Trigger(
        long id,
        @Nullable String name,
        String action,
        boolean active,
        HttpTarget receiver,
        @Nullable Long since) {
    public static final List<String> ACTIONS = List.of("create", "update", "delete", "*");

    public boolean firesOn(String changeKind, long position) {
        return since != null && position > since && (action.equals("*") || action.equals(changeKind));
    }
}
