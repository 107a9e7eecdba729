package dev.plinth.core.contract.files;

import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.files.FileRecordsContract.FileRef;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The bytes of files, which the storage service serves. */
public final class FilesContract {
    /** An upload is answered only at its end. One that falls silent is given up much sooner, by its stream. */
    static final Duration LONGEST_UPLOAD = Duration.ofDays(1);

    public static final Endpoint<Upload, FileRecord> UPLOAD =
            Endpoint.of("storage.upload", Upload.class, FileRecord.class).waiting(LONGEST_UPLOAD);

    /**
     * Stores the bytes of a file whose record the caller makes itself, perhaps in a transaction that is already open.
     * It does not wait for a database connection. Bytes that get no record are swept away after {@code UPLOAD_EXPIRY}.
     */
    public static final Endpoint<Stage, FileRecordsContract.Create> STAGE = Endpoint.of(
                    "storage.stage", Stage.class, FileRecordsContract.Create.class)
            .waiting(LONGEST_UPLOAD);

    /** Has staged bytes swept away now, because their record was refused. */
    public static final Endpoint<Blob, Nothing> DISCARD = Endpoint.read("storage.discard", Blob.class, Nothing.class);

    /** Authorises a download, and says what there is to fetch. */
    public static final Endpoint<AssetRequest, Asset> ASSET =
            Endpoint.read("storage.asset", AssetRequest.class, Asset.class);

    /** Streams a part of a blob, to a service that has been told its key. */
    public static final Endpoint<Read, Offer> READ = Endpoint.read("storage.read", Read.class, Offer.class);

    public static final Endpoint<Sign, Signature> SIGN = Endpoint.read("storage.sign", Sign.class, Signature.class);

    /** As {@link #SIGN}, for a service that has already found the file under its caller's rules. */
    public static final Endpoint<SignFound, Signature> SIGN_FOUND =
            Endpoint.read("storage.sign-found", SignFound.class, Signature.class);

    private FilesContract() {}

    public record Stage(Caller caller, FileDetails details, Offer body) {}

    public record SignFound(UUID file, long seconds) {}

    /** @param body a {@code multipart/form-data} document */
    public record Upload(Caller caller, String contentType, Offer body) {}

    /** @param signature stands in for the caller's own right to the file */
    public record AssetRequest(
            FileRef file,
            @Nullable Signature signature,
            @Nullable ImageTransform transform) {}

    /** @param image present when a transform was asked for; otherwise the file's blob is to be read */
    public record Asset(FileRecord file, @Nullable Image image) {}

    public record Image(ImageTransform.Format format, byte[] bytes, String sha256) {}

    public record Read(UUID key, long from, long length) {}

    public record Sign(FileRef file, long seconds) {}

    /** @param expires in seconds since the epoch */
    public record Signature(long expires, String value) {}

    public record SignedUrl(String url, Instant expiresAt) {
        /** @param publicUrl where the server is reached, or empty for a URL that is only a path */
        public static SignedUrl of(String publicUrl, String file, Signature signature) {
            return new SignedUrl(
                    "%s/api/assets/%s?expires=%d&signature=%s"
                            .formatted(
                                    publicUrl.replaceFirst("/+$", ""),
                                    file.toLowerCase(Locale.ROOT),
                                    signature.expires(),
                                    signature.value()),
                    Instant.ofEpochSecond(signature.expires()));
        }
    }
}
