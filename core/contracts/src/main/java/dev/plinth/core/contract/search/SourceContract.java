package dev.plinth.core.contract.search;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.schema.Column;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the vector service reads the rows that it indexes and embeds. No rule applies. */
public final class SourceContract {
    /** Rows in the order of their keys, and fewer of them if they are large; none at the end. */
    public static final Endpoint<Scan, Rows> SCAN = Endpoint.read("query.source.scan", Scan.class, Rows.class);

    /** Those of the rows that exist. Ask for at most {@link #pageSize} keys at a time. */
    public static final Endpoint<Fetch, Rows> FETCH = Endpoint.read("query.source.fetch", Fetch.class, Rows.class);

    /** How many rows a scan has yet to give. */
    public static final Endpoint<Scan, Count> COUNT = Endpoint.read("query.source.count", Scan.class, Count.class);

    private static final int MOST_ROWS = 2_000;
    private static final int MOST_FLOATS = 500_000;
    private static final int FLOATS_LIKE_A_TEXT = 1_000;

    private SourceContract() {}

    public static int pageSize(List<Column> columns) {
        long floats = columns.stream()
                .mapToLong(column -> requireNonNullElse(column.options().dimensions(), FLOATS_LIKE_A_TEXT))
                .sum();
        return Math.clamp(MOST_FLOATS / Math.max(1, floats), 1, MOST_ROWS);
    }

    /** @param columnIds text columns, and at most one vector column */
    public record Columns(long tableId, long revision, List<Long> columnIds) {}

    /** @param after the key to go on from; null for the start */
    public record Scan(Columns columns, @Nullable String after, int limit) {}

    /** @param paged whether the answer may leave some of the keys unread; an older node does not know of that */
    public record Fetch(Columns columns, List<String> keys, boolean paged) {}

    /** @param texts one for each text column, without markup, and empty for null */
    public record Row(String key, @Nullable Floats vector, List<String> texts) {
        /** Stands for a row that no longer exists. */
        public static Row gone(String key) {
            return new Row(key, null, List.of());
        }
    }

    /** @param unread the keys of a fetch that must be asked for again; null from an older node */
    public record Rows(List<Row> rows, @Nullable List<String> unread) {}

    public record Count(long rows) {}
}
