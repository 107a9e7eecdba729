package dev.plinth.e2e.backup;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.value.Digests;
import dev.plinth.e2e.files.Form;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.store.Capability;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestStore;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

@Needs(Capability.TRANSACTIONS)
class BackupTest {
    private static final String SNAPSHOT = """
            {"kinds": {"columns": [{"name": "id", "type": "int", "isPrimary": true, "isGenerated": true},
               {"name": "big", "type": "bigint"}, {"name": "ratio", "type": "float"}, {"name": "exact", "type": "decimal"},
               {"name": "on", "type": "boolean"}, {"name": "text", "type": "text"}, {"name": "day", "type": "date"},
               {"name": "at", "type": "datetime"}, {"name": "tags", "type": "array-select", "options": ["a", "b"]},
               {"name": "facts", "type": "json"}, {"name": "secret", "type": "text", "isEncrypted": true},
               {"name": "photo", "type": "file"}, {"name": "point", "type": "vector", "options": {"dimensions": 2}}],
              "relations": [{"propertyName": "hens", "type": "many-to-many", "targetTable": "hens"}]},
             "hens": {"columns": [{"name": "name", "type": "varchar"}], "uniques": [["name"]],
              "relations": [{"propertyName": "egg", "type": "many-to-one", "targetTable": "eggs"}]},
             "eggs": {"relations": [{"propertyName": "hen", "type": "many-to-one", "targetTable": "hens", "isNullable": false}]},
             "site": {"isSingleRecord": true, "columns": [{"name": "title", "type": "varchar"}]}}""";
    private static final List<String> READS = List.of(
            "/api/kinds?fields=*,point",
            "/api/hens?limit=100",
            "/api/eggs",
            "/api/site",
            "/api/legacy",
            "/api/user_definition",
            "/api/databases",
            "/api/migrations",
            "/api/table_definition/kinds");

    private static TestServer source;
    private static String photo;
    private static long lastEvent;
    private static Path archive;
    private static Map<String, String> answers;

    @BeforeAll
    static void backUpOneOfEverything() {
        source = TestServer.create()
                .with("ENCRYPTION_KEY", Backups.KEY)
                .withSchemaFile("snapshot.json", SNAPSHOT)
                .start();
        Client admin = source.admin();
        photo = Form.ofText("a photo").upload(admin);
        try (Socket socket =
                Socket.realtime(source, "default", source.adminUser().token())) {
            socket.subscribe("hens", "group", "farmers");
            IntStream.rangeClosed(1, 31)
                    .forEach(hen -> admin.post("/api/hens", Map.of("name", "hen " + hen))
                            .ok());
            admin.delete("/api/hens/31").ok();
            admin.patch("/api/hens/1", "{\"egg\": {\"hen\": 1}}").ok();
            lastEvent = position(socket.event().path("id"));
        }
        admin.post("/api/kinds", """
                {"big": 9007199254740993, "ratio": 1e-300, "exact": 123456789123456789.1200, "on": false, "day": "0001-01-01",
                 "text": "line\\nbreak\\r \\u2028 🎉", "at": "2024-02-29T23:59:59.123456Z", "tags": ["b"], "secret": "hush",
                 "facts": {"n": [1.10, null, 1e40]}, "photo": "%s", "point": [0.1, -3e38], "hens": %s}""".formatted(
                                photo, IntStream.rangeClosed(1, 30).boxed().toList()))
                .ok();
        admin.post("/api/kinds", "{\"hens\": [2, 1]}").ok();
        admin.patch("/api/site/1", Map.of("title", "Farm")).ok();
        admin.post("/api/migrations/save", Map.of("name", "first")).ok();
        admin.post("/api/databases", Map.of("name", "second")).ok();
        admin.inDatabase("second")
                .post("/api/table_definition", "{\"name\": \"far\"}")
                .ok();
        admin.inDatabase("second").post("/api/far", "{}").ok();
        addLegacyTable(admin);
        archive = Backups.take(source);
        answers = answersOf(admin);
    }

    @AfterAll
    static void stop() {
        source.close();
    }

    @Test
    void everythingComesBackAndGoesOn() throws IOException {
        assertThat(Files.getPosixFilePermissions(archive)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        try (TestServer copy = Backups.target()) {
            Backups.restore(archive, copy, Backups.KEY).expectSuccess();
            User account = copy.start().login(TestServer.ADMIN_EMAIL, TestServer.PASSWORD);
            Client admin = account.client();

            assertThat(answersOf(admin)).isEqualTo(answers);
            assertThat(admin.get("/api/assets/" + photo).text()).isEqualTo("a photo");
            assertThat(admin.inDatabase("second").get("/api/far").at("/data")).hasSize(1);
            assertThat(admin.post("/api/legacy", "{}").at("/data/0/id").asInt()).isEqualTo(8);
            assertThat(admin.post("/api/hens", "{}").at("/data/0/id").asInt()).isEqualTo(32);
            admin.post("/api/hens", Map.of("name", "hen 2")).expect(409);
            admin.post("/api/eggs", Map.of("hen", 99)).expect(409);

            try (Socket socket = Socket.realtime(copy, "default", account.token())) {
                socket.subscribe("hens", "group", "farmers");
                assertThat(position(socket.event().path("id"))).isGreaterThan(lastEvent + 30);
            }
            Backups.restore(archive, copy, Backups.KEY).expectFailure("Another Plinth server");
            copy.close();
            Backups.restore(archive, copy, Backups.KEY).expectFailure("not empty");
        }
    }

    @Test
    void aDamagedArchiveOrAWrongKeyIsRefusedBeforeAnythingChanges() throws IOException {
        TestServer target = Backups.target();
        byte[] whole = Files.readAllBytes(archive);
        Path cut = Files.write(Scratch.folder().resolve("cut.zip"), Arrays.copyOf(whole, whole.length - 1_000));

        Backups.restore(cut, target, Backups.KEY).expectFailure("damaged", "cut short");
        Backups.restore(Scratch.file("notes.txt", "notes"), target, Backups.KEY).expectFailure("not a Plinth backup");
        for (String entry : List.of("manifest.json", "tables", "files")) {
            Backups.restore(altered(entry, path -> Files.writeString(path, "[]")), target, Backups.KEY)
                    .expectFailure("damaged", entry, "checksum");
            Backups.restore(altered(entry, Files::delete), target, Backups.KEY).expectFailure("it has no " + entry);
        }
        Backups.restore(withManifest("\"format\":1,\"takenAt\"", "\"format\":2,\"takenAt\""), target, Backups.KEY)
                .expectFailure("format 2");
        Backups.restore(archive, target, "another key, which is also long enough")
                .expectFailure("ENCRYPTION_KEY");
        Backups.restore(archive, target, "").expectFailure("ENCRYPTION_KEY");

        assertThat(target.dataDirectory()).doesNotExist();
        assertThat(
                        target.commonSql(
                                "SELECT 1 FROM information_schema.tables WHERE table_schema LIKE 'plinth%' OR table_name LIKE 'plinth%'"))
                .isEmpty();
    }

    @Test
    void aRestoreThatFailsLeavesNothingAndCanBeRepeated() throws IOException {
        TestServer target = Backups.target();
        target.commonSql("CREATE TABLE hens (theirs int)");

        Backups.restore(archive, target, Backups.KEY).expectFailure("Nothing was restored", "hens");

        try (Stream<Path> left = Files.walk(target.dataDirectory().resolve("files"))) {
            assertThat(left.filter(Files::isRegularFile)).isEmpty();
        }
        target.commonSql("DROP TABLE hens");
        Backups.restore(archive, target, Backups.KEY).expectSuccess();
    }

    @Test
    void aFileThatIsDeletedDuringABackupIsStillInIt() throws Exception {
        Client admin = source.admin();
        // More than sockets hold, so the backup cannot reach the next file until it is read.
        String large = Form.of("large.bin", "video/mp4", Form.noise(24 << 20)).upload(admin);
        String doomed = Form.ofText("doomed").upload(admin);
        Path during = Scratch.folder().resolve("during.zip");

        try (HttpClient http = HttpClient.newHttpClient();
                InputStream download = http.send(admin.request("/api/backup").build(), BodyHandlers.ofInputStream())
                        .body()) {
            admin.delete("/api/files/" + doomed).expect(204);
            Eventually.passes(() -> assertThat(looseBlobs()).hasSize(1));
            Files.copy(download, during);
        }

        assertThat(Backups.restore(during, Backups.target(), Backups.KEY)
                        .expectSuccess()
                        .out())
                .contains("files: 3");
        admin.delete("/api/files/" + large).expect(204);
        Eventually.passes(() -> assertThat(looseBlobs()).isEmpty());
    }

    /** Adopted, where the store can do that. */
    private static void addLegacyTable(Client admin) {
        if (TestStore.current().lacks().contains(Capability.ADOPTION)) {
            admin.post("/api/table_definition", Map.of("name", "legacy")).ok();
            admin.post("/api/legacy", Map.of("id", 7)).ok();
            return;
        }
        source.commonSql(
                "CREATE TABLE legacy (id serial PRIMARY KEY, word text); INSERT INTO legacy VALUES (7, 'old')");
        admin.post("/api/schema/adopt", Map.of("tables", List.of("legacy"))).ok();
    }

    private static List<ObjectNode> looseBlobs() {
        return source.stored().rows("_loose_blobs");
    }

    private static Map<String, String> answersOf(Client admin) {
        return READS.stream()
                .collect(Collectors.toMap(
                        path -> path, path -> admin.get(path).expect(200).text()));
    }

    private static long position(JsonNode eventId) {
        return Long.parseLong(eventId.asText().replaceFirst(".*-", ""));
    }

    private interface Alteration {
        void apply(Path entry) throws IOException;
    }

    /** A copy of the archive in which an entry, or the first in a folder, is altered. */
    private static Path altered(String entry, Alteration alteration) throws IOException {
        Path copy = Files.copy(archive, Scratch.folder().resolve("altered.zip"));
        try (FileSystem zip = FileSystems.newFileSystem(copy);
                Stream<Path> entries = Files.walk(zip.getPath(entry))) {
            alteration.apply(entries.filter(Files::isRegularFile).findFirst().orElseThrow());
        }
        return copy;
    }

    private static Path withManifest(String text, String replacement) throws IOException {
        return altered("manifest.json", path -> {
            String changed = Files.readString(path).replace(text, replacement);
            Files.writeString(path, changed);
            Files.writeString(path.resolveSibling("manifest.sha256"), Digests.sha256(changed));
        });
    }
}
