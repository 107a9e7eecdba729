package dev.plinth.query.backup;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.backup.BackupContract;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Pipe;
import dev.plinth.core.stream.Streams;
import dev.plinth.store.RecordStore;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.io.IOException;
import java.io.OutputStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams backups to admins. */
public final class BackupVerticle extends VerticleBase {
    private static final Logger log = LoggerFactory.getLogger(BackupVerticle.class);

    private final Bus bus;
    private final Streams<Chunk> streams;
    private final ArchiveWriter writer;
    private final Procedures backups;

    public BackupVerticle(Bus bus, Settings settings, RecordStore store) {
        this.bus = bus;
        this.streams = new Streams<>(bus, Chunk.class, settings);
        this.writer = new ArchiveWriter(bus, store, streams);
        this.backups = new Procedures(bus.vertx(), "backups", 2);
    }

    @Override
    public Future<?> start() {
        return bus.serve(BackupContract.TAKE, request -> {
            request.caller().requireAdmin("take a backup");
            return streams.offer(new Pipe(vertx, Chunk.SIZE).filledBy(backups, this::write));
        });
    }

    /** Once bytes have been sent, the client can be told only that the stream broke. */
    private void write(OutputStream out) throws IOException {
        try {
            writer.write(out);
        } catch (PlinthException refusal) {
            log.warn("A backup failed: {}", refusal.getMessage());
            throw refusal;
        }
    }
}
