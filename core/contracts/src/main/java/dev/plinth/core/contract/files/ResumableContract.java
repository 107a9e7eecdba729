package dev.plinth.core.contract.files;

import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.files.FileRecordsContract.FileRef;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import java.time.Instant;
import java.util.UUID;

/** Uploads that come in several requests, to any node. An upload's id becomes that of its file. */
public final class ResumableContract {
    public static final Endpoint<Begin, Progress> BEGIN =
            Endpoint.of("storage.resumable.begin", Begin.class, Progress.class);

    public static final Endpoint<FileRef, Progress> PROGRESS =
            Endpoint.read("storage.resumable.progress", FileRef.class, Progress.class);

    /** Keeps what came even when the body breaks off. The request that brings the last byte makes the file. */
    public static final Endpoint<Append, Progress> APPEND = Endpoint.of(
                    "storage.resumable.append", Append.class, Progress.class)
            .waiting(FilesContract.LONGEST_UPLOAD);

    public static final Endpoint<FileRef, Nothing> CANCEL =
            Endpoint.of("storage.resumable.cancel", FileRef.class, Nothing.class);

    private ResumableContract() {}

    public record Begin(Caller caller, long length, FileDetails details) {}

    public record Append(FileRef upload, long offset, Offer body) {}

    /** @param received equals the length only once the file exists */
    public record Progress(UUID id, long received, long length, FileDetails details, Instant expiresAt) {}
}
