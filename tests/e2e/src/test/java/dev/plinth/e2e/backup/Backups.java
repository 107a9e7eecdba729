package dev.plinth.e2e.backup;

import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestStore;
import java.nio.file.Path;

/** The commands, as an operator runs them. */
final class Backups {
    static final String KEY = "the key of the server that is backed up";

    private Backups() {}

    static Path take(TestServer server) {
        Path archive = Scratch.folder().resolve("backup.zip");
        server.cli().run("backup", "-o", archive).expectSuccess();
        return archive;
    }

    /** A server that has never started, on an empty database, with no admin of its own. */
    static TestServer target() {
        return target(TestStore.current());
    }

    static TestServer target(TestStore store) {
        return TestServer.on(store)
                .withoutAdmin()
                .with("ENCRYPTION_KEY", KEY)
                .with("DATABASE_URL", store.newDatabase());
    }

    static Cli.Result restore(Path archive, TestServer target, String key) {
        return new Cli()
                .withVariable("DATABASE_URL", target.databaseUrl())
                .withVariable("ENCRYPTION_KEY", key)
                .run("restore", archive, "--data-dir", target.dataDirectory());
    }

    static Client admin(TestServer restored) {
        return restored.login(TestServer.ADMIN_EMAIL, TestServer.PASSWORD).client();
    }
}
