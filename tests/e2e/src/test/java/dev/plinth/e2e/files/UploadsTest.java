package dev.plinth.e2e.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.io.ByteArrayInputStream;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Forms and tus requests, good and bad, on a server with tight limits. */
class UploadsTest {
    private static final int LIMIT = 1_024;
    private static final TestServer SERVER = TestServer.create()
            .with("MAX_FILE_SIZE", "1KB")
            .with("FILE_TYPES", "text/*,application/octet-stream")
            .start();
    private static final Client ADMIN = SERVER.admin();
    private static final Tus TUS = new Tus(ADMIN);

    @AfterAll
    static void stop() {
        SERVER.close();
    }

    @Test
    void fieldsMayComeBeforeOrAfterTheFile() {
        String folder = ADMIN.post("/api/collections/folder_definition/records", Map.of("name", "docs"))
                .at("/id")
                .asText();

        JsonNode file = new Form()
                .field("folder", folder)
                .file("a.csv", "application/octet-stream", new byte[3])
                .field("isPublic", "true")
                .send(ADMIN)
                .ok();

        assertThat(file.path("folder").asText()).isEqualTo(folder);
        assertThat(file.path("isPublic").asBoolean()).isTrue();
        assertThat(file.path("mimetype").asText()).isEqualTo("text/csv");
        assertThat(file.path("uploadedBy").asText())
                .isEqualTo(SERVER.adminUser().id());
        ADMIN.delete("/api/collections/folder_definition/records/" + folder).expect(409);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "name=file; filename=bare.txt | bare.txt",
                "filename=\"say \\\"hi\\\".txt\"; name=\"file\" | say \"hi\".txt",
                "name=\"file\"; filename=\"x\"; filename*=utf-8''%C3%BC+1.txt | ü+1.txt",
                "name=\"file\" | file"
            })
    void otherClientsSpellingsOfANameAreRead(String disposition, String name) {
        assertThat(new Form()
                        .part(disposition, new byte[1])
                        .send(ADMIN)
                        .expect(201)
                        .at("/filename")
                        .asText())
                .isEqualTo(name);
    }

    @Test
    void sizeAndTypeAreLimited() {
        Form.of("a.txt", "text/plain", new byte[LIMIT]).upload(ADMIN);
        Form.of("a.txt", "text/plain", new byte[LIMIT + 1]).send(ADMIN).expectError(413, "PAYLOAD_TOO_LARGE");
        byte[] large = Form.of("a.txt", "text/plain", new byte[4 << 20]).body();
        ADMIN.withContentType(Form.TYPE).post("/api/files", large).expect(413);
        ADMIN.withContentType(Form.TYPE)
                .post("/api/files", BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(large)))
                .expectError(413, "PAYLOAD_TOO_LARGE", "MAX_FILE_SIZE");
        Form.of("a.txt", "image/png", new byte[1]).send(ADMIN).expectError(415, "UNSUPPORTED_MEDIA_TYPE", "FILE_TYPES");
        TUS.begin(LIMIT + 1, "a.txt").expect(413);
        TUS.begin(1, "a.png").expect(415);
    }

    @Test
    void aBadFormIsRefusedWithItsReason() {
        new Form().field("isPublic", "true").send(ADMIN).expectError(400, "INVALID_REQUEST", "no part named");
        Form.ofText("a")
                .file("b.txt", "text/plain", new byte[1])
                .send(ADMIN)
                .expectError(400, "INVALID_REQUEST", "one");
        Form.ofText("a").field("sha256", "0").send(ADMIN).expectError(400, "UNKNOWN_FIELD", "sha256");
        Form.ofText("a").field("isPublic", "maybe").send(ADMIN).expectError(400, "INVALID_VALUE", "isPublic");
        Form.ofText("a").field("folder", "docs").send(ADMIN).expectError(400, "INVALID_VALUE", "folder");
        Form.of("a\0b", "text/plain", new byte[1]).send(ADMIN).expectError(400, "INVALID_VALUE", "filename");
        Form.of("n".repeat(20_000), "text/plain", new byte[1]).send(ADMIN).expect(400);
    }

    @Test
    void aFormThatIsCutAnywhereIsRefused() {
        byte[] body = Form.ofText("some text").field("isPublic", "true").body();
        for (int length = 0; length < body.length - "--\r\n".length(); length += 5) {
            ADMIN.withContentType(Form.TYPE)
                    .post("/api/files", Arrays.copyOf(body, length))
                    .expect(400);
        }
    }

    @Test
    void tusRequestsMustFollowTheProtocol() {
        byte[] content = Form.noise(20);
        String id = TUS.begin(10);

        assertThat(SERVER.anonymous().send("OPTIONS", Tus.UPLOADS).expect(204).header("tus-max-size"))
                .hasValue("1024");
        assertThat(ADMIN.send("POST", Tus.UPLOADS).expect(412).header("tus-version"))
                .hasValue("1.0.0");
        TUS.client().send("POST", Tus.UPLOADS).expectError(400, "INVALID_REQUEST", "Upload-Length");
        TUS.client().patch(Tus.UPLOADS + "/" + id, "{}").expect(415);
        TUS.send(id, content, 3, 6).expect(409);
        TUS.send(id, content, 0, 11).expect(413);
        TUS.send(id, content, 0, 0).expect(204);
        new Tus(SERVER.newUser().client()).send(id, content, 0, 10).expect(404);
        TUS.head("nonsense").expect(404);
        assertThat(TUS.offset(id)).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"name YS50eHQ=,relativePath bnVsbA==,is_confidential", "filename YS50eHQ=", ""})
    void tusMetadataComesBackAsItWasGiven(String metadata) {
        String upload = beginWith(metadata).expect(201).header("location").orElseThrow();

        assertThat(TUS.client().send("HEAD", upload).expect(200).header("upload-metadata"))
                .isEqualTo(Optional.of(metadata).filter(given -> !given.isEmpty()));
    }

    @Test
    void aBadNameOrFolderIsRefusedBeforeATusUploadBegins() {
        String folder = ADMIN.post("/api/collections/folder_definition/records", Map.of("name", "for tus"))
                .ok()
                .path("id")
                .asText();

        TUS.begin(10, "x".repeat(1_025)).expectError(400, "INVALID_VALUE", "filename");
        TUS.begin(10, "a\0b").expectError(400, "INVALID_VALUE", "filename");
        beginInFolder("docs").expectError(400, "INVALID_VALUE", "folder");
        beginInFolder(UUID.randomUUID().toString()).expectError(409, "FOREIGN_KEY_VIOLATION", "folder");
        beginInFolder(folder).expect(201);
    }

    private static Response beginInFolder(String folder) {
        return beginWith("folder " + Base64.getEncoder().encodeToString(folder.getBytes(UTF_8)));
    }

    private static Response beginWith(String metadata) {
        return TUS.client()
                .withHeader("Upload-Length", "10")
                .withHeader("Upload-Metadata", metadata)
                .send("POST", Tus.UPLOADS);
    }

    @Test
    void aTusUploadMayBeEmptyOrSentByPost() {
        assertThat(ADMIN.get("/api/assets/" + TUS.begin(0)).expect(200).bytes()).isEmpty();

        String id = TUS.begin(2);
        TUS.client()
                .withHeader("X-HTTP-Method-Override", "PATCH")
                .withHeader("Upload-Offset", "0")
                .withContentType(Tus.BYTES)
                .post(Tus.UPLOADS + "/" + id, "hi")
                .expect(204);
        assertThat(ADMIN.get("/api/assets/" + id).text()).isEqualTo("hi");
        assertThat(TUS.offset(id)).isEqualTo(2);
    }
}
