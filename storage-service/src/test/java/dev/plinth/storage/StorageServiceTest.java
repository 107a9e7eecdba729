package dev.plinth.storage;

import static dev.plinth.testkit.Refused.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.files.Blob;
import dev.plinth.core.contract.files.FileDetails;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.contract.files.FileRecordsContract.FileRef;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.files.ResumableContract;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.stream.Pipe;
import dev.plinth.core.stream.SourceInputStream;
import dev.plinth.core.stream.Streams;
import dev.plinth.servicekit.TestBackend;
import dev.plinth.testkit.Eventually;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The service through its contracts, on a real database and the disk. HTTP and S3 are tested end to end. */
class StorageServiceTest {
    private static final Caller UPLOADER = new Caller.Service();
    private static final Caller ANONYMOUS = new Caller.Anonymous();

    @AutoClose
    private final TestBackend backend = new TestBackend("{}", Map.of("FILE_SWEEP_INTERVAL", "50ms"));

    private final Streams<Chunk> streams = new Streams<>(backend.bus(), Chunk.class, backend.settings());

    @BeforeEach
    void deploy() {
        StorageService.deploy(backend.bus(), backend.settings()).await();
    }

    @Test
    void anUploadInPartsBecomesOneFileAndItsPartsAreDeleted() throws IOException {
        FileRef upload = begin(11);
        append(upload, 0, "hello ");
        assertRefused(ErrorCode.CONFLICT, () -> append(upload, 0, "again"));
        assertRefused(ErrorCode.PAYLOAD_TOO_LARGE, () -> append(upload, 6, "world and more"));

        assertThat(append(upload, 6, "world").received()).isEqualTo(11);

        assertThat(download(upload, null)).isEqualTo("hello world");
        Eventually.passes(() -> assertThat(blobsOnDisk()).isEqualTo(1));
    }

    @Test
    void anAbandonedUploadExpiresAfterADayAndItsBytesAreDeleted() throws IOException {
        FileRef finished = begin(4);
        append(finished, 0, "kept");
        FileRef abandoned = begin(10);
        append(abandoned, 0, "half");
        backend.clock().advance(Duration.ofHours(23));
        assertThat(backend.call(ResumableContract.PROGRESS, abandoned).received())
                .isEqualTo(4);

        backend.clock().advance(Duration.ofHours(2));

        assertRefused(ErrorCode.NOT_FOUND, () -> backend.call(ResumableContract.PROGRESS, abandoned), "expired");
        Eventually.passes(() -> assertThat(blobsOnDisk()).isEqualTo(1));
        assertThat(download(finished, null)).isEqualTo("kept");
    }

    @Test
    void stagedBytesStayIfTheyGetARecordAndAreOtherwiseDeleted() throws IOException {
        FileRecordsContract.Create kept = stage("kept");
        stage("undone");
        backend.call(FilesContract.DISCARD, stage("refused").blob());
        FileRef file = new FileRef(UPLOADER, kept.id().toString());
        backend.call(DataCall.ALONE, DataCall.createFile(Scope.SYSTEM, 0, kept));
        Eventually.passes(() -> assertThat(blobsOnDisk()).isEqualTo(2));

        backend.clock().advance(Duration.ofHours(25));

        Eventually.passes(() -> assertThat(backend.call(
                                RecordsContract.LIST,
                                ListRequest.of(Scope.SYSTEM, FileTables.LOOSE_BLOBS, Query.where(Filter.EVERYTHING, 9)))
                        .items())
                .asString(UTF_8)
                .isEqualTo("[]"));
        assertThat(blobsOnDisk()).isEqualTo(1);
        assertThat(download(file, null)).isEqualTo("kept");
        backend.call(FileRecordsContract.DELETE, file);
        Eventually.passes(() -> assertThat(blobsOnDisk()).isZero());
    }

    @Test
    void aSignatureOpensOneFileUntilItExpires() throws IOException {
        FileRef file = begin(6);
        append(file, 0, "signed");
        FileRef asStranger = new FileRef(ANONYMOUS, file.id());
        FileRef another = new FileRef(ANONYMOUS, begin(0).id());

        FilesContract.Signature signature = backend.call(FilesContract.SIGN, new FilesContract.Sign(file, 60));

        backend.clock().advance(Duration.ofSeconds(60));
        assertThat(download(asStranger, signature)).isEqualTo("signed");
        assertRefused(ErrorCode.FORBIDDEN, () -> download(another, signature), "not valid");
        assertRefused(
                ErrorCode.FORBIDDEN,
                () -> download(asStranger, new FilesContract.Signature(signature.expires() + 1, signature.value())),
                "not valid");
        backend.clock().advance(Duration.ofSeconds(1));
        assertRefused(ErrorCode.FORBIDDEN, () -> download(asStranger, signature), "expired");
    }

    private FileRef begin(long length) {
        FileDetails details = FileDetails.of("note.txt", null, Map.of());
        return new FileRef(
                UPLOADER,
                backend.call(ResumableContract.BEGIN, new ResumableContract.Begin(UPLOADER, length, details))
                        .id()
                        .toString());
    }

    private ResumableContract.Progress append(FileRef upload, long offset, String text) {
        return backend.call(ResumableContract.APPEND, new ResumableContract.Append(upload, offset, offer(text)));
    }

    private FileRecordsContract.Create stage(String text) {
        return backend.call(
                FilesContract.STAGE,
                new FilesContract.Stage(UPLOADER, FileDetails.of("note.txt", null, Map.of()), offer(text)));
    }

    private Offer offer(String text) {
        Pipe body = new Pipe(backend.bus().vertx(), 1_024)
                .filledBy(new Procedures(backend.bus().vertx(), "bodies", 1), out -> out.write(text.getBytes(UTF_8)));
        return streams.offer(body).await();
    }

    private String download(FileRef file, FilesContract.Signature signature) throws IOException {
        Blob blob = backend.call(FilesContract.ASSET, new FilesContract.AssetRequest(file, signature, null))
                .file()
                .blob();
        Offer offer = backend.call(FilesContract.READ, new FilesContract.Read(blob.key(), 0, blob.size()));
        try (InputStream content = new SourceInputStream(streams.open(offer))) {
            return new String(content.readAllBytes(), UTF_8);
        }
    }

    /** Folder by folder, since a walk fails on a file that is deleted meanwhile. */
    private long blobsOnDisk() throws IOException {
        try (Stream<Path> folders =
                Files.list(backend.settings().dataDirectory().resolve("files"))) {
            return folders.mapToLong(folder -> folder.toFile().list().length).sum();
        }
    }
}
