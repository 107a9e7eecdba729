package dev.plinth.query.backup;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.UUID;

/**
 * Keeps the storage service from deleting any blob. It is taken before a snapshot, so it protects every file in the
 * snapshot: such a file can only be deleted later, and the sweeper that sees the delete also sees the hold. It expires
 * if this process dies.
 */
final class BlobHold implements AutoCloseable {
    private static final Duration TERM = Duration.ofMinutes(5);
    private static final Duration RENEWAL = Duration.ofMinutes(1);

    private final Bus bus;
    private final String id = UUID.randomUUID().toString();
    private final long timer;

    /** Blocks. */
    BlobHold(Bus bus) {
        this.bus = bus;
        write(new Write.Create(FileTables.HOLDS, term().put("id", id), Selection.NOTHING))
                .await();
        this.timer = bus.vertx()
                .setPeriodic(
                        RENEWAL.toMillis(),
                        _ -> write(new Write.Update(FileTables.HOLDS, id, term(), null, Selection.NOTHING)));
    }

    @Override
    public void close() {
        bus.vertx().cancelTimer(timer);
        write(new Write.Delete(FileTables.HOLDS, id, null)).otherwiseEmpty().await();
    }

    private ObjectNode term() {
        return Json.object()
                .put(FileTables.EXPIRES_AT, bus.clock().instant().plus(TERM).toString());
    }

    private Future<?> write(Write write) {
        return bus.call(RecordsContract.WRITE, WriteRequest.of(Scope.SYSTEM, write));
    }
}
