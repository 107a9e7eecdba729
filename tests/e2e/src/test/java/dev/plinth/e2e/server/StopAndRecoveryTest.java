package dev.plinth.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Signals;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** One real process on its embedded PostgreSQL. Each test leaves it running for the next. */
class StopAndRecoveryTest {
    private static final int WRITERS = 4;
    private static final int WRITES_BEFORE_THE_KILL = 60;

    private static TestServer server;

    @BeforeAll
    static void start() {
        String folder = Scratch.folder().resolve("my $data, too").toString();
        server = Notes.server()
                .inOwnProcess()
                .withEmbeddedDatabase()
                .with("DATA_DIR", folder)
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void sigtermAnswersTheRequestUnderWayAndStopsTheDatabase() throws Exception {
        Client admin = server.admin();
        ProcessHandle postgres = Notes.postgres(server);
        SqlConnection blocker = TestPostgres.connect(server.databaseUrl());
        blocker.query("BEGIN; LOCK TABLE notes").execute().await();
        CompletableFuture<Response> underWay = CompletableFuture.supplyAsync(() -> Notes.write(admin, "last"));
        Eventually.holds(
                "the write waits",
                () -> !server.sql("SELECT FROM pg_locks WHERE NOT granted").isEmpty());

        server.process().handle().destroy();
        Eventually.passes(
                () -> assertThatThrownBy(() -> admin.get("/health")).isInstanceOf(UncheckedIOException.class));
        blocker.close().await();

        underWay.get().expect(201);
        server.process().awaitExit();
        assertThat(server.process().output()).doesNotContain("ERROR", "did not stop");
        assertThat(Notes.hasEnded(postgres)).isTrue();
        assertThat(server.dataDirectory().resolve("postgres.log")).content().contains("database system is shut down");
        assertThat(Notes.readAll(server.start().admin())).contains("last");
    }

    @Test
    void killingTheJvmLosesNoAnsweredWrite() throws Exception {
        ProcessHandle postgres = Notes.postgres(server);

        Set<String> answered = writeUntilKilled(() -> server.process().kill());

        assertThat(Notes.hasEnded(postgres)).isFalse();
        assertThat(Notes.readAll(server.start().admin())).containsAll(answered).doesNotHaveDuplicates();
        assertThat(Notes.hasEnded(postgres)).isTrue();
    }

    @Test
    void killingBothLosesNoAnsweredWriteEvenWhenAnotherProcessHasTheOldId() throws Exception {
        List<ProcessHandle> database = server.process().handle().descendants().toList();

        Set<String> answered = writeUntilKilled(() -> {
            server.process().kill();
            database.forEach(ProcessHandle::destroyForcibly);
        });
        Process bystander = new ProcessBuilder("cat").start();
        Path lock = server.dataDirectory().resolve("postgres/postmaster.pid");
        Files.writeString(lock, Files.readString(lock).replaceFirst("\\d+", Long.toString(bystander.pid())));

        try {
            assertThat(Notes.readAll(server.start().admin()))
                    .containsAll(answered)
                    .doesNotHaveDuplicates();
            assertThat(bystander.isAlive()).isTrue();
        } finally {
            bystander.destroy();
        }
    }

    @Test
    void aDatabaseThatDiesIsStartedAgain() throws IOException {
        Notes.write(server.admin(), "before").expect(201);
        ProcessHandle first = Notes.postgres(server);

        first.destroyForcibly();

        Eventually.passes(
                () -> assertThat(server.process().handle().children()).anyMatch(child -> !child.equals(first)));
        Eventually.passes(() -> assertThat(Notes.readAll(server.admin())).contains("before"));
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aStuckProcessOfAKilledDatabaseDoesNotKeepTheNextFromStarting() throws Exception {
        Notes.write(server.admin(), "kept").expect(201);
        ProcessHandle postgres = Notes.postgres(server);
        String writer = server.sql("SELECT pid FROM pg_stat_activity WHERE datname = 'plinth' ORDER BY backend_start")
                .getFirst()
                .path("pid")
                .asText();
        ProcessHandle stuck = ProcessHandle.of(Long.parseLong(writer)).orElseThrow();
        Signals.send("STOP", stuck.pid());

        server.process().kill();
        postgres.destroyForcibly();
        Eventually.holds("the database has ended", () -> Notes.hasEnded(postgres));

        assertThat(Notes.readAll(server.start().admin())).contains("kept");
        assertThat(Notes.hasEnded(stuck)).isTrue();
    }

    @Test
    void theDatabaseIsClosedToOtherUsersAndToTheNetwork() throws IOException {
        assertThat(Files.getPosixFilePermissions(server.dataDirectory().resolve("postgres")))
                .isEqualTo(PosixFilePermissions.fromString("rwx------"));
        assertThat(server.sql("SHOW listen_addresses")
                        .getFirst()
                        .path("listen_addresses")
                        .asText())
                .isEmpty();
    }

    private static Set<String> writeUntilKilled(Runnable kill) {
        Client admin = server.admin();
        Set<String> answered = ConcurrentHashMap.newKeySet();
        try (ExecutorService writers = Executors.newVirtualThreadPerTaskExecutor()) {
            for (int writer = 0; writer < WRITERS; writer++) {
                writers.execute(() -> writeUntilRefused(admin, answered));
            }
            Eventually.holds("writes are under way", () -> answered.size() >= WRITES_BEFORE_THE_KILL);
            kill.run();
        }
        return answered;
    }

    private static void writeUntilRefused(Client admin, Set<String> answered) {
        try {
            for (String text = Scratch.name("note");
                    Notes.write(admin, text).status() == 201;
                    text = Scratch.name("note")) {
                answered.add(text);
            }
        } catch (UncheckedIOException _) {
            // The server is gone, and this write was not answered.
        }
    }
}
