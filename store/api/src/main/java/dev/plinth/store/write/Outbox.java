package dev.plinth.store.write;

import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The events that committed with their writes. They wait unnumbered until the relay moves them into their table's
 * history. Methods block unless they give a future.
 */
public interface Outbox {
    /** An entry of more bytes than this is read only by those who have made room for it. */
    int LARGE = 1 << 20;

    /**
     * Events of one table from one transaction.
     *
     * @param lines one event on each
     * @param deletingTransaction the id of the transaction, if any of these events is a delete
     */
    record Entry(
            long tableId, int count, byte[] lines, @Nullable Long deletingTransaction) {
        /** Whether the writer should wait until it is sent, so that such entries do not pile up in memory. */
        public boolean isLarge() {
            return lines.length > LARGE;
        }
    }

    /**
     * An entry whose events have the positions from {@code first} on.
     *
     * @param lines empty if they were left out for being {@link #LARGE}
     */
    record Batch(long tableId, long first, int count, byte[] lines) {
        public boolean isLeftOut() {
            return lines.length == 0;
        }

        public long last() {
            return first + count - 1;
        }
    }

    /** @param more whether entries that had committed were left for the next call */
    record Numbered(List<Batch> batches, boolean more) {}

    /**
     * Numbers the oldest waiting entries, one node at a time. It takes whatever has committed, never "those after the
     * last one", so an entry that commits late is simply numbered later. The lines of large entries may be left out.
     */
    Numbered number();

    /** The batches that hold the events after a position, in order, until about {@code limit} are covered. */
    default List<Batch> read(long tableId, long after, int limit) {
        return read(tableId, after, limit, Integer.MAX_VALUE);
    }

    /** The same, but leaves out the lines of any batch that has more bytes than {@code largest}. */
    List<Batch> read(long tableId, long after, int limit, int largest);

    /**
     * Hands over the lines of every entry in which the transaction deleted from the table, numbered or not.
     *
     * @param sink takes them as they arrive, on the driver's thread; it must neither block nor throw
     */
    void deletedBy(long transaction, long tableId, Consumer<byte[]> sink);

    /** Replaces the lines of a batch in the history with others of the same length, if it is still there. */
    void rewrite(Batch batch);

    /** The last position of each table that has one. */
    Map<Long, Long> heads();

    long head(long tableId);

    /** The table's head, or empty while some of its events wait to be numbered. It is cheap, and does not block. */
    Future<OptionalLong> settledHead(long tableId);

    long waiting();

    /** A random name that this database was given when it was made. */
    String installation();

    /**
     * Deletes some of the history that is older than {@code before}, and says whether there may be more.
     *
     * @param needed for some tables, a position after which events are spared until they are older than {@code evenIfNeeded}
     */
    boolean trim(Instant before, Map<Long, Long> needed, Instant evenIfNeeded);
}
