package dev.plinth.storage.upload;

import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.files.Blob;
import dev.plinth.core.contract.files.FileDetails;
import dev.plinth.core.contract.files.FileRecord;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.stream.SizeAndDigest;
import dev.plinth.core.value.Identifiers;
import dev.plinth.storage.sweep.UnreferencedBlobs;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The steps that all ways of uploading share: bytes first, and a record only once they are durable. Blocks. */
public final class UploadPipeline {
    /** Staged bytes must outlast the transaction that makes their record, however short {@code UPLOAD_EXPIRY} is. */
    private static final Duration SHORTEST_STAGING = Duration.ofHours(6);

    private final Bus bus;
    private final UnreferencedBlobs blobs;
    private final UploadPolicy policy;

    public UploadPipeline(Bus bus, UnreferencedBlobs blobs, UploadPolicy policy) {
        this.bus = bus;
        this.blobs = blobs;
        this.policy = policy;
    }

    UploadPolicy policy() {
        return policy;
    }

    UUID newFileId() {
        return Identifiers.uuid(bus.clock().instant());
    }

    void admit(Caller caller, @Nullable FileDetails details) {
        bus.call(FileRecordsContract.ADMIT, new FileRecordsContract.Uploader(caller, details))
                .await();
    }

    /** See {@link FilesContract#STAGE}. */
    public FileRecordsContract.Create stage(Caller caller, FileDetails details, InputStream content) {
        // The folder is checked with the record, since looking it up here would need a connection.
        admit(caller, new FileDetails(details.filename(), null, null, false, null));
        String type = policy.admitType(details);
        Instant expiresAt = bus.clock().instant().plus(Collections.max(List.of(policy.expiry(), SHORTEST_STAGING)));
        Blob blob = measured(content, bytes -> blobs.stage(bytes, expiresAt));
        return new FileRecordsContract.Create(caller, newFileId(), details, type, blob);
    }

    Blob store(InputStream content) {
        return measured(content, bytes -> blobs.put(bytes, bus.clock().instant().plus(policy.expiry())));
    }

    private Blob measured(InputStream content, Function<InputStream, UUID> storing) {
        SizeAndDigest tally = new SizeAndDigest();
        InputStream measured = new BulkInputStream() {
            @Override
            public int read(byte[] target, int offset, int length) {
                try {
                    int count = content.read(target, offset, length);
                    tally.add(target, offset, Math.max(count, 0));
                    policy.admitSize(tally.size());
                    return count;
                } catch (IOException cutShort) {
                    // The store must not take this for a failure of its own.
                    throw ErrorCode.INVALID_REQUEST.because("The body ends before the file does.");
                }
            }
        };
        UUID key = storing.apply(measured);
        return new Blob(key, tally.size(), tally.sha256());
    }

    /** If the details cannot be had or the record is refused, the blob is discarded. */
    FileRecord register(Caller caller, UUID id, Blob blob, Supplier<FileDetails> details) {
        try {
            FileDetails file = details.get();
            return bus.call(
                            FileRecordsContract.CREATE,
                            new FileRecordsContract.Create(caller, id, file, policy.admitType(file), blob))
                    .await();
        } catch (RuntimeException refusal) {
            blobs.discard(List.of(blob.key()));
            throw refusal;
        }
    }
}
