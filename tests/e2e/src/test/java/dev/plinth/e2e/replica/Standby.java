package dev.plinth.e2e.replica;

import static dev.plinth.core.settings.SettingRegistry.DATABASE_MEMORY;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.settings.Settings;
import dev.plinth.store.embedded.postgres.EmbeddedPostgres;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;

/** A PostgreSQL, and a hot standby that streams from it, made from a copy of its stopped folder. */
record Standby(EmbeddedPostgres primary, EmbeddedPostgres standby) implements AutoCloseable {
    private static final Settings SMALL = new Settings(System.getenv()).with(DATABASE_MEMORY, "16MB");

    static Standby start() throws IOException {
        Path first = Scratch.folder();
        Path second = Scratch.folder();
        EmbeddedPostgres.start(first, SMALL).close();
        try (Stream<Path> tree = Files.walk(first.resolve("postgres"))) {
            for (Path path : tree.toList()) {
                Files.copy(path, second.resolve(first.relativize(path)), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        Path copy = second.resolve("postgres");
        Files.copy(copy.resolve("PG_VERSION"), copy.resolve("standby.signal"), StandardCopyOption.COPY_ATTRIBUTES);
        EmbeddedPostgres primary = EmbeddedPostgres.start(first, SMALL);
        String socket = URLDecoder.decode(primary.url().replaceFirst(".*host=", ""), UTF_8);
        Files.writeString(
                copy.resolve("postgresql.auto.conf"),
                "primary_conninfo = 'user=postgres host=" + socket + "'\nhot_standby_feedback = on\n",
                StandardOpenOption.APPEND);
        return new Standby(primary, EmbeddedPostgres.start(second, SMALL));
    }

    /** From now on a commit is answered only once the standby has it on disk, so a promotion loses none. */
    void makeSynchronous() {
        TestPostgres.query(primary.url("postgres", "postgres"), "ALTER SYSTEM SET synchronous_standby_names = '*'");
        answer(primary, "SELECT pg_reload_conf() AS answer");
        Eventually.holds(
                "the standby is synchronous",
                () -> answer(primary, "SELECT count(*) AS answer FROM pg_stat_replication WHERE sync_state = 'sync'")
                        .equals("1"));
    }

    void promote() throws IOException {
        primary.close();
        Eventually.holds(
                "the standby is promoted",
                () -> onStandby("SELECT pg_promote() AS answer").equals("true"));
    }

    /** Nothing that the primary commits meanwhile shows on the standby. */
    void whilePaused(Runnable work) {
        onStandby("SELECT pg_wal_replay_pause()::text AS answer");
        try {
            Eventually.holds(
                    "replay pauses",
                    () -> onStandby("SELECT pg_get_wal_replay_pause_state() AS answer")
                            .equals("paused"));
            work.run();
        } finally {
            onStandby("SELECT pg_wal_replay_resume()::text AS answer");
        }
    }

    /** Returns when the standby has all that the primary has written so far. */
    void catchUp() {
        String written = answer(primary, "SELECT pg_current_wal_lsn()::text AS answer");
        Eventually.holds(
                "the standby catches up",
                () -> onStandby("SELECT pg_last_wal_replay_lsn() >= '" + written + "' AS answer")
                        .equals("true"));
    }

    @Override
    public void close() throws IOException {
        standby.close();
        primary.close();
    }

    private String onStandby(String sql) {
        return answer(standby, sql);
    }

    private static String answer(EmbeddedPostgres server, String sql) {
        return TestPostgres.query(server.url("postgres", "postgres"), sql)
                .getFirst()
                .path("answer")
                .asText();
    }
}
