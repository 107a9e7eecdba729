package dev.plinth.e2e.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.embedded.postgres.EmbeddedPostgres;
import dev.plinth.store.embedded.postgres.PostgresAccount;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Who runs the embedded database, and where. */
class EmbeddedPostgresTest {
    private static final int NOBODY = 65_534;

    /** One that every user can read and write. */
    private static final Path CACHE = open(Scratch.folder(), "rwxrwxrwx");

    @Test
    void runsUnderAPrivateFolderWithALongPathThatHeldAnUnfinishedDatabase() throws IOException {
        assumeTrue(PostgresAccount.choose() != PostgresAccount.NOBODY, "Root has no user namespaces here");
        Path folder = open(Scratch.folder(), "rwx------").resolve("it's \"long\" ".repeat(10));
        Scratch.write(Files.createDirectories(folder.resolve("postgres.draft")).resolve("PG_VERSION"), "17");

        try (EmbeddedPostgres postgres = EmbeddedPostgres.start(folder, new Settings(System.getenv()))) {
            assertThat(TestPostgres.query(postgres.url(), "SELECT lower('ИВАН') AS name"))
                    .containsExactly(Json.object().put("name", "иван"));
        }
    }

    @Test
    void rootWithoutUserNamespacesRunsItAsNobody() throws IOException {
        assumeTrue(PostgresAccount.choose() != PostgresAccount.OWN, "Only root has to become another user");
        TestServer server = TestServer.create()
                .inOwnProcess()
                .withEmbeddedDatabase()
                .with("PATH", pathWithOnly("setpriv", "sh", "test", "true"))
                .with("CACHE_DIR", CACHE.toString());

        try (server) {
            server.start().anonymous().get("/ready").expect(200);
            assertThat(Files.getAttribute(server.dataDirectory().resolve("postgres"), "unix:uid"))
                    .isEqualTo(NOBODY);
        }
    }

    private static String pathWithOnly(String... programs) throws IOException {
        Path folder = Scratch.folder();
        for (String program : programs) {
            Path found = Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                    .map(entry -> Path.of(entry, program))
                    .filter(Files::isExecutable)
                    .findFirst()
                    .orElseThrow();
            Files.copy(found, folder.resolve(program));
        }
        return folder.toString();
    }

    private static Path open(Path folder, String permissions) {
        try {
            return Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString(permissions));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
