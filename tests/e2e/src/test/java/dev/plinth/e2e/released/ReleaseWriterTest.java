package dev.plinth.e2e.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.database.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Writes what is kept of a release. See {@code src/test/released/README.md}. */
@EnabledIfSystemProperty(named = Release.PROPERTY, matches = ".+", disabledReason = "It is run once for each release")
class ReleaseWriterTest {
    private final Path checkout =
            Path.of(System.getProperty("plinth.checkout", "../..")).toAbsolutePath();

    @Test
    void installation() throws IOException {
        Release release = Release.beingWritten();
        assertThat(release.file("expected.json")).doesNotExist();
        TestServer server = Installation.server().builtIn(checkout);
        try (server) {
            write(release.file("expected.json"), Installation.fill(server));
            server.cli().run("backup", "-o", release.file("backup.zip")).expectSuccess();
        }
        Release.packDataFolder(server.dataDirectory(), release.file("data.tar.xz"));
    }

    @Test
    void pendingWork() throws IOException {
        Path folder =
                Release.beingWritten().file("pending/" + TestStore.current().name());
        assertThat(folder).doesNotExist();
        DatabaseDump dump = DatabaseDump.of(TestStore.current());
        TestServer server = dump.prepare(PendingWork.server()).builtIn(checkout);

        ObjectNode kept = PendingWork.leaveIn(server);

        dump.save(server, Files.createDirectories(folder));
        write(folder.resolve("kept.json"), kept);
    }

    private void write(Path file, ObjectNode kept) throws IOException {
        Files.writeString(file, kept.put("commit", Release.commitOf(checkout)).toPrettyString() + "\n");
    }
}
