package dev.plinth.storage.sweep;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.time.Backoff;
import dev.plinth.storage.blob.BlobStore;
import io.vertx.core.Future;
import java.io.InputStream;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The blobs that no file refers to. One is noted before its first byte is stored, so whatever becomes of an upload or of
 * this process, its bytes are found again without ever listing the store. The methods block.
 */
public final class UnreferencedBlobs {
    private static final Logger log = LoggerFactory.getLogger(UnreferencedBlobs.class);
    private static final int BATCH = 200;
    private static final Duration WHILE_HELD = Duration.ofSeconds(2);

    private static final Duration WAIT_FOR_NOTE = Duration.ofMillis(100);
    private static final Duration LONGEST_NOTING = Duration.ofMinutes(5);
    private static final Backoff NOTE_RETRY = Backoff.fixed(Duration.ofSeconds(1));
    private static final int MOST_LATE_NOTES = 1_024;

    private final Clock clock;
    private final BlobStore store;
    private final SystemRecords<Note> loose;
    private final SystemRecords<FileBlob> files;
    private final Procedures lateNotes;
    private final SystemRecords<Named> holds;
    private final Duration interval;
    private final Worker sweeper;

    private record Named(UUID id) {}

    private record Note(UUID id, Instant expiresAt) {}

    private record FileBlob(UUID storageKey) {}

    public UnreferencedBlobs(Bus bus, BlobStore store, Duration interval) {
        this.clock = bus.clock();
        this.store = store;
        this.loose = new SystemRecords<>(bus, FileTables.LOOSE_BLOBS, Note.class, Selection.DEFAULT);
        this.files = new SystemRecords<>(
                bus, FileTables.FILES, FileBlob.class, new Selection(List.of(FileTables.STORAGE_KEY), List.of()));
        this.lateNotes = new Procedures(bus.vertx(), "notes of staged files", MOST_LATE_NOTES);
        this.holds = new SystemRecords<>(bus, FileTables.HOLDS, Named.class, Selection.DEFAULT);
        this.interval = interval;
        this.sweeper = new Worker(bus.vertx(), "blob sweeper");
    }

    /** Does not block. */
    public void startSweeping() {
        sweeper.start(this::sweep);
    }

    /** Does not block. */
    public Future<Void> stopSweeping() {
        return sweeper.stop();
    }

    /** Does not block. */
    public void sweepSoon() {
        sweeper.wake();
    }

    /** Stores bytes under a new key. They are swept away at {@code expiresAt}, unless a file claims them first. */
    public UUID put(InputStream content, Instant expiresAt) {
        UUID key = UUID.randomUUID();
        loose.write(note(key, expiresAt));
        try {
            store.put(key, content);
            return key;
        } catch (RuntimeException failure) {
            discard(List.of(key));
            throw failure;
        }
    }

    /**
     * As {@link #put}, for a caller that may hold the last database connection: the note is waited for only briefly, and
     * otherwise follows when it can. No file claims such a note, so the sweep looks for the file before it deletes.
     */
    public UUID stage(InputStream content, Instant expiresAt) {
        UUID key = UUID.randomUUID();
        Future<Nothing> noted = lateNotes.run(() -> writeWhenPossible(note(key, expiresAt)));
        noted.timeout(WAIT_FOR_NOTE.toMillis(), TimeUnit.MILLISECONDS)
                .recover(failure ->
                        failure instanceof TimeoutException ? Future.succeededFuture() : Future.failedFuture(failure))
                .await();
        try {
            store.put(key, content);
            return key;
        } catch (RuntimeException failure) {
            noted.onSuccess(_ -> lateNotes
                    .run(() -> writeWhenPossible(note(key, Instant.EPOCH)))
                    .onSuccess(_ -> sweepSoon()));
            throw failure;
        }
    }

    /** Has blobs swept now, except any that a file has claimed. If this fails, they still go when they expire. */
    public void discard(List<UUID> keys) {
        try {
            loose.write(new Write.UpdateWhere(
                    FileTables.LOOSE_BLOBS, Filter.where("id", Operator.IN, keys), expiring(Instant.EPOCH), null));
            sweepSoon();
        } catch (PlinthException unavailable) {
            log.debug("Blobs are left to expire: {}", unavailable.getMessage());
        }
    }

    static Write note(UUID key, Instant expiresAt) {
        return new Write.Upsert(
                FileTables.LOOSE_BLOBS, expiring(expiresAt).put("id", key.toString()), Selection.NOTHING);
    }

    private Nothing writeWhenPossible(Write note) {
        Backoff.Attempts attempts = NOTE_RETRY.within(LONGEST_NOTING);
        while (true) {
            try {
                loose.write(note);
                return Nothing.NOTHING;
            } catch (PlinthException failure) {
                if (failure.status() != ErrorCode.UNAVAILABLE.status() || !attempts.awaitNext()) {
                    throw failure;
                }
            }
        }
    }

    /**
     * The expired blobs, but for the staged ones that have got their file, whose notes are dropped. A note that has just
     * been changed, because that file was deleted, stays.
     */
    private List<UUID> unreferenced(List<Note> expired) {
        List<UUID> keys = expired.stream().map(Note::id).toList();
        List<UUID> referenced = files.list(Filter.where(FileTables.STORAGE_KEY, Operator.IN, keys)).stream()
                .map(FileBlob::storageKey)
                .toList();
        if (!referenced.isEmpty()) {
            loose.write(new Write.DeleteWhere(
                    FileTables.LOOSE_BLOBS,
                    Filter.and(
                            Filter.where("id", Operator.IN, referenced),
                            Filter.where(FileTables.EXPIRES_AT, Operator.GREATER, Instant.EPOCH))));
        }
        return expired.stream()
                .filter(note -> note.expiresAt().equals(Instant.EPOCH) || !referenced.contains(note.id()))
                .map(Note::id)
                .toList();
    }

    /** Holds are read after the blobs, so a backup that could have seen one of them in a file is not missed. */
    private Duration sweep() {
        Instant now = clock.instant();
        List<Note> expired = loose.list(Filter.where(FileTables.EXPIRES_AT, Operator.LESS, now), List.of(), 0, BATCH);
        if (expired.isEmpty()) {
            return interval;
        }
        List<UUID> due = unreferenced(expired);
        if (holds.first(Filter.where(FileTables.EXPIRES_AT, Operator.GREATER, now))
                .isPresent()) {
            return WHILE_HELD;
        }
        try {
            for (UUID key : due) {
                store.delete(key);
                Worker.progress();
            }
        } catch (PlinthException logged) {
            Worker.noteFailure(logged);
            return interval;
        }
        loose.write(new Write.DeleteWhere(FileTables.LOOSE_BLOBS, Filter.where("id", Operator.IN, due)));
        return Duration.ZERO;
    }

    private static ObjectNode expiring(Instant time) {
        return Json.object().put(FileTables.EXPIRES_AT, time.toString());
    }
}
