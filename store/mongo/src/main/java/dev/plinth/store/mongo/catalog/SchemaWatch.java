package dev.plinth.store.mongo.catalog;

import dev.plinth.store.mongo.connection.Commands;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * This node's knowledge of the stored schema. MongoDB answers a query for a field that is gone as if it were null, so
 * every read and write asks here whether the schema has moved. Those who ask at the same time share one small query.
 */
public final class SchemaWatch {
    private final Commands commands;
    private volatile Observation latest =
            new Observation(new ControlDocument(0, Set.of(), Set.of()), StoredSchema.EMPTY);
    private boolean looking;
    private @Nullable Promise<Observation> next;

    /** The schema as it was at one moment, and what a change was doing to it. */
    public record Observation(ControlDocument control, StoredSchema schema) {}

    public SchemaWatch(Commands commands) {
        this.commands = commands;
    }

    public Observation latest() {
        return latest;
    }

    /** From a moment after this call. */
    public Future<Observation> fresh() {
        Promise<Observation> promise;
        synchronized (this) {
            if (next == null) {
                next = Promise.promise();
            }
            promise = next;
            if (looking) {
                return promise.future();
            }
            looking = true;
        }
        lookForNext();
        return promise.future();
    }

    private void lookForNext() {
        Promise<Observation> promise;
        synchronized (this) {
            promise = next;
            next = null;
            looking = promise != null;
        }
        if (promise != null) {
            ControlDocument.read(commands).compose(this::observation).onComplete(outcome -> {
                if (outcome.succeeded()) {
                    latest = outcome.result();
                }
                lookForNext();
                promise.handle(outcome);
            });
        }
    }

    /** A later change may delete entries while they are read, so they count only if none has committed since. */
    private Future<Observation> observation(ControlDocument control) {
        StoredSchema known = latest.schema();
        if (control.epoch() == known.epoch()) {
            return Future.succeededFuture(new Observation(control, known));
        }
        // An epoch goes back only when the database has been put back to an earlier time.
        StoredSchema base = control.epoch() > known.epoch() ? known : StoredSchema.EMPTY;
        return new CatalogEntries(commands)
                .schemaBetween(base.epoch(), control.epoch())
                .compose(entries -> ControlDocument.read(commands)
                        .compose(again -> again.epoch() == control.epoch()
                                ? Future.succeededFuture(new Observation(again, base.advanced(again.epoch(), entries)))
                                : observation(again)));
    }
}
