package dev.plinth.store.embedded.postgres;

import static dev.plinth.core.settings.SettingRegistry.CACHE_DIR;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.time.Backoff;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A PostgreSQL server that lives and stops with this process, and is started again if it dies. It opens no port: it
 * listens on a socket in a folder that only its own user can enter.
 */
public final class EmbeddedPostgres implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(EmbeddedPostgres.class);
    private static final String SOCKET = ".s.PGSQL.5432";
    private static final int LONGEST_SOCKET_PATH = 103;
    private static final Duration RECOVERY_TIME = Duration.ofMinutes(30);
    private static final Duration STOP_TIME = Duration.ofMinutes(1);
    private static final Duration RESTART_PAUSE = Duration.ofSeconds(1);

    private final PostgresFolder folder;
    private final Path socketFolder;
    private final Path logFile;
    private final List<String> command = new ArrayList<>();
    private final Worker supervisor = new Worker("postgres supervisor")
            .backingOff(Backoff.doubling(RESTART_PAUSE, RESTART_PAUSE.multipliedBy(5)));
    private volatile @Nullable Process process;
    private volatile boolean closed;

    private EmbeddedPostgres(Path dataFolder, Settings settings) throws IOException {
        PostgresTuning tuning = PostgresTuning.from(settings);
        PostgresAccount account = PostgresAccount.choose();
        PostgresBinaries binaries =
                PostgresBinaries.in(settings.get(CACHE_DIR).orElseGet(() -> account.defaultCache(settings)));
        folder = PostgresFolder.prepare(dataFolder, binaries, account);
        socketFolder = socketFolder(folder.path(), account);
        logFile = dataFolder.resolve("postgres.log");
        // In a session of its own, Ctrl-C reaches it only through Plinth, after the last request is answered.
        if (Programs.succeeds(List.of("setsid", "true"))) {
            command.add("setsid");
        }
        command.addAll(account.command(
                List.of(binaries.program("postgres"), "-D", folder.path().toString())));
        command.addAll(tuning.arguments(socketFolder));
    }

    /**
     * Blocks until the server accepts connections, creating or recovering the database if need be.
     *
     * @param dataFolder its real path; the caller holds its lock, so a server that still runs there was left behind
     */
    public static EmbeddedPostgres start(Path dataFolder, Settings settings) {
        try {
            EmbeddedPostgres postgres = new EmbeddedPostgres(dataFolder, settings);
            postgres.launch();
            postgres.supervisor.start(postgres::supervise);
            return postgres;
        } catch (IOException failure) {
            throw new StartupException("The embedded PostgreSQL did not start: " + failure.getMessage(), failure);
        }
    }

    /** Plinth's database, as its owner. */
    public String url() {
        return url(PostgresFolder.OWNER, PostgresFolder.OWNER);
    }

    public String url(String user, String database) {
        return "postgres://" + user + "@/" + database + "?host=" + URLEncoder.encode(socketFolder.toString(), UTF_8);
    }

    @Override
    public void close() throws IOException {
        closed = true;
        supervisor.stop();
        synchronized (this) {
            if (process != null && process.isAlive()) {
                stop(process.toHandle());
            }
        }
        if (!socketFolder.equals(folder.path())) {
            FileTrees.delete(socketFolder);
        }
    }

    /** No new server may start until the processes of a killed one have gone. Its log of writes makes killing them safe. */
    private synchronized void launch() throws IOException {
        Optional<ProcessHandle> leftBehind = folder.runningServer();
        if (leftBehind.isPresent()) {
            log.info("Stopping the PostgreSQL that an earlier Plinth left running");
            stop(leftBehind.get());
        }
        long deadline = System.nanoTime() + STOP_TIME.toNanos();
        while (!closed && !spawn()) {
            String output = new String(Files.readAllBytes(logFile), UTF_8);
            if (!output.contains("is still in use") || System.nanoTime() - deadline > 0) {
                throw new IOException(complaint(output) + " (see " + logFile + ")");
            }
            folder.orphans().forEach(ProcessHandle::destroyForcibly);
            Programs.awaitUntil(() -> closed, RESTART_PAUSE.dividedBy(5));
        }
    }

    private boolean spawn() throws IOException {
        folder.removeLock();
        Files.deleteIfExists(socketFolder.resolve(SOCKET + ".lock"));
        Process started =
                Programs.prepare(command).redirectOutput(logFile.toFile()).start();
        process = started;
        if (!Programs.awaitUntil(() -> !started.isAlive() || folder.acceptsConnections(), RECOVERY_TIME)) {
            stop(started.toHandle());
        }
        return started.isAlive();
    }

    private Duration supervise() {
        Process watched = process;
        if (!closed && watched != null && !watched.isAlive()) {
            log.warn(
                    "Starting the embedded PostgreSQL again: {}",
                    supervisor.problem().orElse("it exited with status " + watched.exitValue()));
            Worker.progress(RECOVERY_TIME);
            try {
                launch();
            } catch (IOException failure) {
                throw ErrorCode.UNAVAILABLE.because(failure.toString());
            }
        }
        return RESTART_PAUSE;
    }

    /** SIGINT ends the sessions and writes a checkpoint. Java can only send SIGTERM, which would wait for them. */
    private void stop(ProcessHandle server) throws IOException {
        Programs.succeeds(List.of("sh", "-c", "kill -INT " + server.pid()));
        // One that nobody has reaped counts as alive, but has no command any more.
        if (!Programs.awaitUntil(
                () -> server.info().command().isEmpty()
                        && folder.runningServer().isEmpty(),
                STOP_TIME)) {
            throw new IOException("PostgreSQL (process " + server.pid() + ") does not stop.");
        }
    }

    /** The system limits the length of a socket's path, and a URL parser is happiest with ASCII. */
    private static Path socketFolder(Path preferred, PostgresAccount account) throws IOException {
        if (preferred.resolve(SOCKET).toString().matches("[ -~]{1," + LONGEST_SOCKET_PATH + "}")) {
            return preferred;
        }
        Path temporary = Files.createTempDirectory("plinth-");
        account.takeOver(temporary);
        return temporary;
    }

    private static String complaint(String output) {
        return output.lines()
                .filter(line -> line.contains("FATAL:") || line.contains("PANIC:"))
                .findFirst()
                .orElseGet(() -> output.lines().reduce("it gave no reason", (_, later) -> later));
    }
}
