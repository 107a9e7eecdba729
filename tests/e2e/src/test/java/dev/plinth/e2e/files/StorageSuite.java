package dev.plinth.e2e.files;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.value.Digests;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every kind of store must do, seen through the API and in the folder that ends up holding the bytes. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class StorageSuite {
    /** Large enough to go to S3 in parts. */
    private static final int LARGE = 17 << 20;

    abstract TestServer server();

    /** The folder under which each blob is a file. */
    abstract Path storage();

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 65_536, 16 << 20, LARGE})
    void bytesComeBackAsTheyWent(int size) {
        byte[] content = Form.noise(size);
        JsonNode file = Form.of("data.bin", "application/octet-stream", content)
                .send(admin())
                .expect(201)
                .json();
        String asset = "/api/assets/" + file.path("id").asText();

        assertThat(file.path("filesize").asInt()).isEqualTo(size);
        assertThat(file.path("sha256").asText())
                .isEqualTo(Digests.sha256(content))
                .isEqualTo(Digests.sha256(admin().get(asset).expect(200).bytes()));
        if (size > 1) {
            assertThat(admin().withHeader("Range", "bytes=" + (size - 9) + "-" + (size - 3))
                            .get(asset)
                            .expect(206)
                            .bytes())
                    .isEqualTo(Arrays.copyOfRange(content, size - 9, size - 2));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"/api/files/", "/api/collections/file_definition/records/"})
    void deletingARecordDeletesItsBytesAndNoOthers(String door) {
        Set<Path> before = blobs();
        String doomed = Form.ofText("twins").upload(admin());
        String twin = Form.ofText("twins").upload(admin());

        admin().delete(door + doomed).expect(204);

        Eventually.passes(() -> assertThat(blobsSince(before)).hasSize(1));
        admin().get("/api/assets/" + doomed).expect(404);
        assertThat(admin().get("/api/assets/" + twin).expect(200).text()).isEqualTo("twins");
    }

    @Test
    void anAbortedUploadLeavesNothing() throws IOException {
        Set<Path> before = blobs();
        long files = fileCount();
        byte[] body = Form.of("big.bin", "video/mp4", Form.noise(2 * LARGE)).body();

        try (HalfRequest _ = new HalfRequest(server(), "POST /api/files", Map.of("Content-Type", Form.TYPE), body)) {
            Eventually.passes(() -> assertThat(blobsSince(before)).isNotEmpty());
        }

        awaitNothingLeft(before);
        assertThat(fileCount()).isEqualTo(files);
    }

    @Test
    void anUploadThatIsRefusedAtItsEndLeavesNothing() {
        Set<Path> before = blobs();

        Form.ofText("homeless")
                .field("folder", UUID.randomUUID().toString())
                .send(admin())
                .expect(409);

        awaitNothingLeft(before);
    }

    @Test
    void aResumableUploadKeepsWhatCameOfABrokenRequest() throws IOException {
        Set<Path> before = blobs();
        // Half of it is more than sockets hold, so the server has read some by the time that it is sent.
        byte[] content = Form.noise(2 * LARGE);
        Tus tus = new Tus(admin());
        String id = tus.begin(content.length);
        Map<String, String> headers = Map.of("Tus-Resumable", "1.0.0", "Upload-Offset", "0", "Content-Type", Tus.BYTES);

        new HalfRequest(server(), "PATCH " + Tus.UPLOADS + "/" + id, headers, content).close();
        Eventually.passes(() -> assertThat(tus.offset(id)).isPositive());
        admin().get("/api/files/" + id).expect(404);
        tus.send(id, content, tus.offset(id), content.length).expect(204);

        assertThat(admin().get("/api/assets/" + id).expect(200).bytes()).isEqualTo(content);
        Eventually.passes(() -> assertThat(looseBlobs()).isZero());
        assertThat(blobsSince(before)).hasSize(1);
    }

    @Test
    void aResumableUploadThatIsGivenUpOrForgottenLeavesNothing() {
        Set<Path> before = blobs();
        Tus tus = new Tus(admin());
        String givenUp = tus.begin(100);
        String forgotten = tus.begin(100);
        tus.send(givenUp, Form.noise(100), 0, 50).expect(204);
        tus.send(forgotten, Form.noise(100), 0, 50).expect(204);

        tus.client().delete(Tus.UPLOADS + "/" + givenUp).expect(204);
        Eventually.passes(() -> assertThat(blobsSince(before)).hasSize(1));
        for (String table : List.of("_resumable_uploads", "_loose_blobs")) {
            server().stored()
                    .change(
                            table,
                            row -> row.put(
                                    "expiresAt", Instant.now().minusSeconds(1).toString()));
        }

        awaitNothingLeft(before);
        tus.head(forgotten).expect(404);
        tus.head(givenUp).expect(404);
    }

    @Test
    void whatPlinthDidNotStoreIsNeverSwept() throws IOException {
        Path neighbour = Files.createDirectories(storage().resolve("images2"))
                .resolve(UUID.randomUUID().toString());
        Files.writeString(neighbour, "theirs");
        Set<Path> before = blobs();

        admin().delete("/api/files/" + Form.ofText("ours").upload(admin())).expect(204);

        awaitNothingLeft(before);
        assertThat(neighbour).hasContent("theirs");
    }

    Client admin() {
        return server().admin();
    }

    long fileCount() {
        return admin().get("/api/collections/file_definition/records")
                .at("/totalItems")
                .asLong();
    }

    private void awaitNothingLeft(Set<Path> before) {
        Eventually.passes(() -> {
            assertThat(blobsSince(before)).isEmpty();
            assertThat(looseBlobs()).isZero();
        });
    }

    private int looseBlobs() {
        return server().stored().rows("_loose_blobs").size();
    }

    private List<Path> blobsSince(Set<Path> before) {
        return blobs().stream().filter(blob -> !before.contains(blob)).toList();
    }

    /** Files come and go while it looks, which {@link Files#walk} does not put up with. */
    private Set<Path> blobs() {
        return filesUnder(storage()).collect(Collectors.toSet());
    }

    private static Stream<Path> filesUnder(Path path) {
        String[] names = path.toFile().list();
        return names == null
                ? Stream.of(path).filter(Files::isRegularFile)
                : Stream.of(names).map(path::resolve).flatMap(StorageSuite::filesUnder);
    }
}
