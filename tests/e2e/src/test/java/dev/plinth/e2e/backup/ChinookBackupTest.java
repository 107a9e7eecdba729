package dev.plinth.e2e.backup;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Digests;
import dev.plinth.e2e.files.Form;
import dev.plinth.e2e.harness.Chinook;
import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.store.Capability;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Chinook with files, users and vectors, backed up while pairs of rows are written, and restored on each kind of database. */
@Needs(Capability.TRANSACTIONS)
class ChinookBackupTest {
    private static final String EXTRAS = """
            {"Aaa": {}, "Zzz": {},
             "Cover": {"viewRule": "@request.auth.id != null", "columns": [{"name": "image", "type": "file"},
               {"name": "look", "type": "vector", "options": {"dimensions": 3}}]}}""";
    private static final String PAIR = """
            {"requests": [{"method": "POST", "url": "/api/Aaa", "body": {}}, {"method": "POST", "url": "/api/Zzz", "body": {}}]}""";
    private static final String SUMS =
            "/api/collections/Invoice/aggregate?groupBy=BillingCountry&aggregate=sum(Total)&sort=BillingCountry";

    private static String answers;
    private static String image;
    private static User listener;
    private static Path archive;
    private static List<String> contents;

    @BeforeAll
    static void backUp() throws IOException {
        Path data = DataSets.require("chinook");
        answers = Files.readString(data.resolve("ANSWERS.md"));
        ObjectNode snapshot = (ObjectNode) Json.read(Files.readString(data.resolve("snapshot.json")));
        snapshot.setAll((ObjectNode) Json.read(EXTRAS));
        try (TestServer source = TestServer.create()
                .withSchemaFile("snapshot.json", snapshot.toString())
                .start()) {
            Client admin = source.admin();
            Chinook.TABLES.forEach(table -> admin.withContentType("text/csv")
                    .post("/api/collections/" + table + "/import", data.resolve(table + ".csv"))
                    .ok());
            image = Form.of("cover.jpg", "image/jpeg", Form.noise(300_000)).upload(admin);
            admin.post("/api/Cover", Map.of("image", image, "look", List.of(0.25, -1, 1e-7)))
                    .ok();
            listener = source.newUser();
            archive = takeUnderWrites(source);
            contents = contentsOf(admin);
        }
    }

    @Test
    void aCopyInANewDataFolderGivesTheSameAnswers() {
        try (TestServer copy = TestServer.create().withEmbeddedDatabase().withoutAdmin()) {
            new Cli()
                    .withVariable("HOME", System.getProperty("user.home"))
                    .run("restore", archive, "--data-dir", copy.dataDirectory())
                    .expectSuccess();
            checkAnswers(copy.start());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"mariadb", "mongodb-standalone"})
    void aCopyOnAnotherDatabaseGivesTheSameAnswers(String store) {
        try (TestServer copy = Backups.target(TestStore.named(store))) {
            Backups.restore(archive, copy, Backups.KEY).expectSuccess();
            checkAnswers(copy.start());
        }
    }

    private static void checkAnswers(TestServer copy) {
        Client restored = Backups.admin(copy);
        assertThat(Chinook.ANSWER.matcher(answers).results())
                .hasSize(11)
                .allSatisfy(answer -> assertThat(count(restored, answer.group(1), answer.group(2)))
                        .isEqualTo(Long.parseLong(answer.group(3))));
        assertThat(contentsOf(restored)).isEqualTo(contents);
        assertThat(count(restored, "Aaa", "id > 0")).isPositive().isEqualTo(count(restored, "Zzz", "id > 0"));
        assertThat(copy.login(listener.email(), listener.password())
                        .client()
                        .get("/api/assets/" + image)
                        .bytes())
                .isEqualTo(Form.noise(300_000));
        assertThat(restored.post("/api/Artist", Map.of("Name", "New"))
                        .at("/data/0/ArtistId")
                        .asInt())
                .isEqualTo(276);
    }

    private static Path takeUnderWrites(TestServer server) {
        server.admin().post("/api/batch", PAIR).ok();
        CompletableFuture<Path> backup = CompletableFuture.supplyAsync(() -> Backups.take(server));
        while (!backup.isDone()) {
            server.admin().post("/api/batch", PAIR).ok();
        }
        return backup.join();
    }

    private static long count(Client client, String table, String filter) {
        return client.get("/api/collections/" + table + "/records", "filter", filter)
                .ok()
                .path("totalItems")
                .asLong();
    }

    private static List<String> contentsOf(Client client) {
        return Stream.concat(
                        Chinook.TABLES.stream().map(table -> table + " " + export(client, table)),
                        Stream.of(SUMS, "/api/Cover?fields=*,look")
                                .map(path -> client.get(path).expect(200).text()))
                .toList();
    }

    private static String export(Client client, String table) {
        return Digests.sha256(
                client.get("/api/collections/" + table + "/export").expect(200).bytes());
    }
}
