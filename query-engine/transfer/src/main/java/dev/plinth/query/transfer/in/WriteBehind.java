package dev.plinth.query.transfer.in;

import dev.plinth.query.transfer.in.RecordMapping.PendingRecord;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Writes one batch on another thread while the next is being read, so that neither the parser nor the database waits. */
final class WriteBehind implements AutoCloseable {
    private final Consumer<List<PendingRecord>> write;
    private CompletableFuture<Void> underWay = CompletableFuture.completedFuture(null);

    WriteBehind(Consumer<List<PendingRecord>> write) {
        this.write = write;
    }

    /** Waits for the batch before, and throws what that one did. */
    void submit(List<PendingRecord> batch) {
        finish();
        underWay = CompletableFuture.runAsync(
                () -> write.accept(batch), Thread.ofVirtual().name("import")::start);
    }

    void finish() {
        try {
            underWay.join();
        } catch (CompletionException failed) {
            throw failed.getCause() instanceof RuntimeException cause ? cause : failed;
        }
    }

    /** The transaction must not end under a write. */
    @Override
    public void close() {
        underWay.exceptionally(_ -> null).join();
    }
}
