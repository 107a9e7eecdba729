package dev.plinth.storage.upload;

import dev.plinth.core.contract.files.FileDetails;
import dev.plinth.core.contract.files.ResumableContract;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A resumable upload as the database holds it.
 *
 * @param owner an account's id, or empty for an anonymous upload, which is for whoever knows its id
 * @param parts loose blobs, in order
 */
record StoredUpload(
        UUID id, String owner, FileDetails details, long length, long received, List<Part> parts, Instant expiresAt) {
    record Part(UUID key, long size) {}

    StoredUpload with(Part part) {
        return new StoredUpload(
                id,
                owner,
                details,
                length,
                received + part.size(),
                Stream.concat(parts.stream(), Stream.of(part)).toList(),
                expiresAt);
    }

    /** The same upload once its file exists. */
    StoredUpload finished() {
        return new StoredUpload(id, owner, details, length, length, List.of(), expiresAt);
    }

    List<UUID> keys() {
        return parts.stream().map(Part::key).toList();
    }

    ResumableContract.Progress progress() {
        return new ResumableContract.Progress(id, received, length, details, expiresAt);
    }
}
