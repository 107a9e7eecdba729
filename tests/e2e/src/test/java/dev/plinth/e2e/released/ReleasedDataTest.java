package dev.plinth.e2e.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.ExpectedJson;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What each release wrote is kept in {@code src/test/released}, and must open whole. Never write a release's again. */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64", disabledReason = "PostgreSQL's files are those of one platform")
class ReleasedDataTest {
    private static final Path RELEASES = Path.of("src/test/released").toAbsolutePath();

    static List<Path> releases() throws IOException {
        try (Stream<Path> folders = Files.list(RELEASES)) {
            return folders.sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aDataFolderOpensWithItsUnreadEvents(Path release) throws IOException {
        try (TestServer server = Installation.server()) {
            Files.createDirectory(server.dataDirectory());
            run(
                    server.dataDirectory(),
                    "tar",
                    "--no-same-owner",
                    "-xJf",
                    release.resolve("data.tar.xz").toString());

            check(server.start(), release);

            try (Socket socket =
                    Socket.realtime(server, "default", server.adminUser().token())) {
                socket.subscribe("hens", "group", "farmers", "window", 10);
                assertThat(socket.events(3)).containsExactly("create 1", "create 2", "create 3");
            }
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aBackupIsRestored(Path release) throws IOException {
        try (TestServer server = Installation.server()) {
            new Cli()
                    .withVariable("ENCRYPTION_KEY", Installation.KEY)
                    .run("restore", release.resolve("backup.zip"), "--data-dir", server.dataDirectory())
                    .expectSuccess();

            check(server.start(), release);
        }
    }

    /** Run from a clean checkout of the commit that is released. */
    @Test
    @EnabledIfSystemProperty(
            named = "plinth.release",
            matches = ".+",
            disabledReason = "It is run once for each release")
    void keepWhatThisVersionWrites() throws IOException {
        Path release = Files.createDirectory(RELEASES.resolve(System.getProperty("plinth.release")));
        TestServer server = Installation.server();
        try (server) {
            JsonNode kept = Installation.fill(server)
                    .put("commit", run(RELEASES, "git", "rev-parse", "HEAD").strip());
            Files.writeString(release.resolve("expected.json"), kept.toPrettyString() + "\n");
            server.cli().run("backup", "-o", release.resolve("backup.zip")).expectSuccess();
        }
        // Left out are programs, and what names this machine's paths. A start writes them all anew.
        run(
                server.dataDirectory(),
                "tar",
                "--exclude=*.log",
                "--exclude=postmaster.opts",
                "--exclude=redis-server*",
                "--exclude=v8",
                "--exclude=webp",
                "--numeric-owner",
                "--use-compress-program=xz -9",
                "-cf",
                release.resolve("data.tar.xz").toString(),
                ".");
        assertThat(release.resolve("data.tar.xz")).isNotEmptyFile();
    }

    private static void check(TestServer server, Path release) throws IOException {
        JsonNode kept = Json.read(Files.readString(release.resolve("expected.json")));
        Client admin = server.admin();
        kept.get("answers")
                .forEachEntry((path, answer) -> assertThat(ExpectedJson.difference(
                                path, answer, admin.get(path).ok()))
                        .isEmpty());
        kept.get("searches")
                .forEachEntry((search, record) -> assertThat(
                                ExpectedJson.difference(search, record, Installation.found(admin, search)))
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

    private static String run(Path folder, String... command) {
        PlinthProcess process = new PlinthProcess(List.of(command), folder, Map.of());
        assertThat(process.awaitExit()).as(process::output).isZero();
        return process.output();
    }
}
