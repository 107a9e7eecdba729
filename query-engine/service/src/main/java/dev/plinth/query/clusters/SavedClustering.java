package dev.plinth.query.clusters;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A saved clustering, and how far it has come in assigning its table's rows.
 *
 * @param targetId the column that it writes
 * @param summary what the run that made it reported
 * @param after while scanning, the last key that was dealt with
 * @param position the last event that was dealt with
 * @param step counts its steps, so that a write can be conditional on there having been no other
 * @param problem why the last step failed
 */
record SavedClustering(
        String id,
        int format,
        long tableId,
        String name,
        long columnId,
        @Nullable Long targetId,
        @Nullable String filter,
        ObjectNode summary,
        Phase phase,
        @Nullable String after,
        long position,
        long step,
        @Nullable String problem,
        Instant createdAt) {
    /** The version of the stored form, its model included. */
    static final int FORMAT = 1;

    enum Phase {
        /** Going through the rows that were there before it. */
        SCANNING,
        /** Dealing with each write. */
        FOLLOWING,
        /** It has missed events, and forgets its members in order to scan again. */
        CLEARING,
        /** Deleted or replaced. Its members are removed a page at a time, and then it is. */
        RETIRED
    }

    /** Empty when the table or its vector column has been dropped. */
    Optional<Table> table(Catalog catalog) {
        return catalog.findTable(tableId).filter(table -> column(table).isPresent());
    }

    Optional<Column> column(Table table) {
        return table.columns().stream()
                .filter(column -> column.id() == columnId && column.storedKind() == ValueKind.VECTOR)
                .findFirst();
    }

    /** Empty also when the column has been dropped. */
    Optional<Column> target(Table table) {
        return table.columns().stream()
                .filter(column -> targetId != null && column.id() == targetId)
                .findFirst();
    }
}
