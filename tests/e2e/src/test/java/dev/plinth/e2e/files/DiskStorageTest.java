package dev.plinth.e2e.files;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class DiskStorageTest extends StorageSuite {
    private final TestServer server =
            TestServer.create().with("FILE_SWEEP_INTERVAL", "100ms").start();

    @Override
    TestServer server() {
        return server;
    }

    @Override
    Path storage() {
        return server.dataDirectory().resolve("files");
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @Test
    void onlyAdminsUploadUntilTheCreateRuleSaysOtherwise() {
        Form.ofText("x").send(server.anonymous()).expectError(401, "UNAUTHENTICATED");
        Form.ofText("x").send(server.newUser().client()).expectError(403, "FORBIDDEN", "createRule");
        new Tus(server.newUser().client()).begin(1, "x").expect(403);
    }

    @Test
    void lostBytesAreAClearError() throws IOException {
        JsonNode file = Form.ofText("lost").send(admin()).ok();
        String key = file.path("storageKey").asText();
        Files.delete(storage().resolve(key.substring(0, 2)).resolve(key));

        admin().get("/api/assets/" + file.path("id").asText()).expectError(503, "UNAVAILABLE", "missing");
    }

    @Test
    void aFullDiskGivesAClearErrorAndNoRecordAndAnUploadGoesOnAfterARestart() {
        long files = fileCount();
        byte[] content = Form.noise(100);
        Tus tus = new Tus(admin());
        String id = tus.begin(content.length);
        tus.send(id, content, 0, 60).expect(204);

        server.with("FILE_DISK_RESERVE", "999999999GB").restart();
        Form.ofText("too much").send(admin()).expectError(507, "STORAGE_FULL", "disk is full");
        tus.send(id, content, 60, 100).expectError(507, "STORAGE_FULL");
        assertThat(fileCount()).isEqualTo(files);
        server.with("FILE_DISK_RESERVE", "").restart();

        tus.send(id, content, tus.offset(id), 100).expect(204);
        assertThat(admin().get("/api/assets/" + id).bytes()).isEqualTo(content);
    }
}
