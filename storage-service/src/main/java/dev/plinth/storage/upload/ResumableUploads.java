package dev.plinth.storage.upload;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.contract.files.FileRecordsContract.FileRef;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.files.ResumableContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import dev.plinth.storage.sweep.UnreferencedBlobs;
import io.vertx.core.Future;
import java.io.InputStream;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;

/**
 * Uploads that come in several requests. Their state is in the database and their parts in the store, so any node can
 * go on with one. Every method blocks.
 */
public final class ResumableUploads {
    private static final int MOST_PARTS = 10_000;

    private final Bus bus;
    private final UploadPipeline pipeline;
    private final UnreferencedBlobs blobs;
    private final SystemRecords<StoredUpload> uploads;
    private final Function<FilesContract.Read, InputStream> reader;

    /** @param reader opens a stored blob */
    public ResumableUploads(
            Bus bus,
            UploadPipeline pipeline,
            UnreferencedBlobs blobs,
            Function<FilesContract.Read, InputStream> reader) {
        this.bus = bus;
        this.pipeline = pipeline;
        this.blobs = blobs;
        this.uploads = new SystemRecords<>(bus, FileTables.UPLOADS, StoredUpload.class, Selection.DEFAULT);
        this.reader = reader;
    }

    /** The id is random throughout, since for an anonymous upload it is the only credential. */
    public ResumableContract.Progress begin(ResumableContract.Begin request) {
        pipeline.admit(request.caller(), request.details());
        pipeline.policy().admitSize(request.length());
        pipeline.policy().admitType(request.details());
        StoredUpload upload = new StoredUpload(
                UUID.randomUUID(),
                ownerOf(request.caller()),
                request.details(),
                request.length(),
                0,
                List.of(),
                bus.clock().instant().plus(pipeline.policy().expiry()));
        if (upload.length() == 0) {
            makeFile(request.caller(), upload);
        }
        uploads.write(new Write.Create(FileTables.UPLOADS, (ObjectNode) Json.tree(upload), Selection.NOTHING));
        return upload.progress();
    }

    public ResumableContract.Progress progress(FileRef reference) {
        return find(reference).progress();
    }

    public ResumableContract.Progress append(FileRef reference, long offset, InputStream body) {
        StoredUpload upload = find(reference);
        if (offset != upload.received()) {
            throw outOfStep();
        }
        RequestParts parts = new RequestParts(body, upload.length() - offset);
        while (upload.received() < upload.length() && parts.next()) {
            if (upload.parts().size() >= MOST_PARTS) {
                throw ErrorCode.LIMIT_EXCEEDED.because(
                        "An upload may come in at most " + MOST_PARTS + " requests. Begin again with larger ones.");
            }
            UUID key = blobs.put(parts, upload.expiresAt());
            upload = add(reference.caller(), upload, new StoredUpload.Part(key, parts.partSize()));
        }
        return upload.progress();
    }

    /** A file that the upload has already made stays. */
    public Nothing cancel(FileRef reference) {
        StoredUpload upload = find(reference);
        uploads.write(new Write.DeleteWhere(FileTables.UPLOADS, Filter.where("id", Operator.EQUAL, upload.id())));
        blobs.discard(upload.keys());
        return Nothing.NOTHING;
    }

    /** The last part counts only once the file exists, so a client never hears of an end that came to nothing. */
    private StoredUpload add(Caller caller, StoredUpload before, StoredUpload.Part part) {
        if (part.size() == 0) {
            blobs.discard(List.of(part.key()));
            return before;
        }
        StoredUpload after = before.with(part);
        if (after.received() < after.length()) {
            if (!advance(before, after)) {
                blobs.discard(List.of(part.key()));
                throw outOfStep();
            }
            return after;
        }
        try {
            makeFile(caller, after);
        } finally {
            blobs.discard(List.of(part.key()));
        }
        return finish(before);
    }

    private void makeFile(Caller caller, StoredUpload upload) {
        try (JoinedParts whole = new JoinedParts(upload.parts(), reader)) {
            pipeline.register(caller, upload.id(), pipeline.store(whole), upload::details);
        }
    }

    private StoredUpload finish(StoredUpload upload) {
        advance(upload, upload.finished());
        blobs.discard(upload.keys());
        return upload.finished();
    }

    /** Of two requests at one offset, only the first to get here counts. */
    private boolean advance(StoredUpload before, StoredUpload after) {
        Filter unchanged = Filter.and(
                Filter.where("id", Operator.EQUAL, before.id()),
                Filter.where("received", Operator.EQUAL, before.received()));
        ObjectNode values = ((ObjectNode) Json.tree(after)).retain("received", "parts");
        return uploads.write(new Write.UpdateWhere(FileTables.UPLOADS, unchanged, values, null))
                        .getFirst()
                        .affected()
                > 0;
    }

    /** Also finishes an upload whose server died just after making its file. */
    private StoredUpload find(FileRef reference) {
        StoredUpload upload = Values.tryToCompare(ValueKind.UUID, TextNode.valueOf(reference.id()))
                .flatMap(id -> uploads.first(Filter.where("id", Operator.EQUAL, id)))
                .filter(found -> found.owner().equals(ownerOf(reference.caller())))
                .filter(found -> found.expiresAt().isAfter(bus.clock().instant()))
                .orElseThrow(() -> ErrorCode.NOT_FOUND.because("There is no such upload, or it has expired."));
        return upload.received() < upload.length() && hasFile(upload) ? finish(upload) : upload;
    }

    private boolean hasFile(StoredUpload upload) {
        return bus.call(
                        FileRecordsContract.GET,
                        new FileRef(new Caller.Service(), upload.id().toString()))
                .map(true)
                .recover(failure -> PlinthException.hasCode(failure, ErrorCode.NOT_FOUND)
                        ? Future.succeededFuture(false)
                        : Future.failedFuture(failure))
                .await();
    }

    private static String ownerOf(Caller caller) {
        return caller instanceof Caller.Account account ? account.id() : "";
    }

    private static PlinthException outOfStep() {
        return ErrorCode.CONFLICT.because("Upload-Offset is not where the upload stands. Ask for that with HEAD.");
    }
}
