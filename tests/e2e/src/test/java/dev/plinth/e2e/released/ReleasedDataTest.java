package dev.plinth.e2e.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.ExpectedJson;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The data folder and the backup of each release's {@link Installation} must open whole. */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64", disabledReason = "PostgreSQL's files are those of one platform")
class ReleasedDataTest {

    @ParameterizedTest
    @MethodSource("dev.plinth.e2e.released.Release#all")
    void aDataFolderOpensWithItsUnreadEvents(Release release) throws IOException {
        try (TestServer server = Installation.server()) {
            Release.unpack(release.file("data.tar.xz"), server.dataDirectory());

            check(server.start(), release);

            try (Socket socket =
                    Socket.realtime(server, "default", server.adminUser().token())) {
                socket.subscribe("hens", "group", "farmers", "window", 10);
                assertThat(socket.events(3)).containsExactly("create 1", "create 2", "create 3");
            }
        }
    }

    @ParameterizedTest
    @MethodSource("dev.plinth.e2e.released.Release#all")
    void aBackupIsRestored(Release release) throws IOException {
        try (TestServer server = Installation.server()) {
            new Cli()
                    .withVariable("ENCRYPTION_KEY", Installation.KEY)
                    .run("restore", release.file("backup.zip"), "--data-dir", server.dataDirectory())
                    .expectSuccess();

            check(server.start(), release);
        }
    }

    private static void check(TestServer server, Release release) throws IOException {
        JsonNode kept = Json.read(Files.readString(release.file("expected.json")));
        Client admin = server.admin();
        kept.get("answers")
                .forEachEntry((path, answer) -> assertThat(ExpectedJson.PARTIAL.difference(
                                path, answer, admin.get(path).ok()))
                        .isEmpty());
        kept.get("searches")
                .forEachEntry((search, record) -> assertThat(
                                ExpectedJson.PARTIAL.difference(search, record, Installation.found(admin, search)))
                        .isEmpty());
        assertThat(admin.get("/api/assets/" + kept.get("photo").asText()).text())
                .isEqualTo("a photo");
        assertThat(admin.inDatabase("second").get("/api/far").at("/data")).hasSize(1);
        Map.of("/api/cron", "yearly", "/api/webhooks", "idle", "/api/workflows", "patient")
                .forEach((path, name) -> assertThat(admin.get(path).ok().findValuesAsText("name"))
                        .contains(name));

        Client byPassword =
                server.login(kept.get("keeper").asText(), TestServer.PASSWORD).client();
        Client byToken = server.anonymous().withToken(kept.get("apiToken").asText());
        for (Client keeper : List.of(byPassword, byToken)) {
            assertThat(keeper.get("/api/hens").ok().findValuesAsText("name")).containsExactly("Brown");
        }

        JsonNode added = admin.post("/api/hens", Map.of("name", "White")).at("/data/0");
        assertThat(added.path("id") + " " + added.path("name").asText()).isEqualTo("3 White!");
        admin.patch("/api/hens/3", Map.of("name", "Brown")).expect(409);
    }
}
