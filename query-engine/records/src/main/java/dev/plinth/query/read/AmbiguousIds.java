package dev.plinth.query.read;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.value.RecordId;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;

/** Refuses an id that could mean another record than the one that it stands for. */
public final class AmbiguousIds {
    private AmbiguousIds() {}

    /**
     * Reads nothing unless the id can be split in several ways.
     *
     * @param known the records that the caller may know of, so that a refusal tells of no other
     */
    public static Future<Void> refuse(Reader reader, RecordId id, Condition known) {
        if (id.rivals().isEmpty()) {
            return Future.succeededFuture();
        }
        return reader.count(id.table(), Condition.and(RecordKeys.matchingAny(id.table(), id.rivals()), known))
                .compose(rivals -> rivals == 0 ? Future.succeededFuture() : Future.failedFuture(id.ambiguous()));
    }
}
