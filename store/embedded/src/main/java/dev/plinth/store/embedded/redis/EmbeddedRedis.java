package dev.plinth.store.embedded.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.time.Deadline;
import dev.plinth.core.value.Identifiers;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Redis under the data folder, on loopback with a password made for this run. It is started again if it dies, and
 * it ends when Plinth does, even after {@code kill -9}.
 */
public final class EmbeddedRedis implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(EmbeddedRedis.class);
    private static final InetAddress LOOPBACK = InetAddress.ofLiteral("127.0.0.1");
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final String APPEND_ONLY_FILE = "appendonly.aof";

    /** The shell becomes Redis, leaving behind a watcher that stops it when our end of its input closes. */
    private static final String TIED_TO_US = "exec 3<&0; (read -r _ <&3; kill $$) 2>/dev/null & exec \"$0\" \"$1\"";

    private static final String CONFIGURATION = """
            bind 127.0.0.1
            port %d
            requirepass %s
            appendonly yes
            appendfsync everysec
            save ""
            pidfile redis.pid
            """;

    private final Path folder;
    private final Path program;
    private final int port;
    private final String password = Identifiers.text() + Identifiers.text();
    private final Worker supervisor = new Worker("redis supervisor");
    private volatile Process process;

    private EmbeddedRedis(Path folder) throws IOException, InterruptedException {
        this.folder = folder;
        this.program = RedisProgram.in(folder);
        try (ServerSocket probe = new ServerSocket(0, 1, LOOPBACK)) {
            this.port = probe.getLocalPort();
        }
        Files.writeString(folder.resolve("redis.conf"), CONFIGURATION.formatted(port, password));
        this.process = launch();
    }

    public static EmbeddedRedis start(Path dataFolder) {
        Path folder = dataFolder.resolve("redis");
        try {
            Files.createDirectories(
                    folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            EmbeddedRedis redis = new EmbeddedRedis(folder);
            redis.supervisor.start(redis::supervise);
            return redis;
        } catch (IOException failure) {
            throw new StartupException(
                    "Cannot start Redis in " + folder + ": " + failure.getMessage() + ". Set REDIS_URL to use another.",
                    failure);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new StartupException("Interrupted while starting Redis.", interrupted);
        }
    }

    public String url() {
        return "redis://:" + password + "@127.0.0.1:" + port;
    }

    @Override
    public void close() {
        supervisor.stop().await();
        process.destroy();
        process.onExit()
                .completeOnTimeout(process, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join()
                .destroyForcibly();
    }

    private Duration supervise() throws InterruptedException {
        if (!process.isAlive()) {
            log.warn("Redis has stopped; starting it again");
            try {
                process = launch();
            } catch (IOException failure) {
                Worker.noteFailure(failure);
                log.warn("Redis did not start: {}", failure.getMessage());
                return Duration.ofSeconds(10);
            }
        }
        return Duration.ofMillis(500);
    }

    /** All that Redis holds can be made again from the database, so a file that it cannot load is thrown away. */
    private Process launch() throws IOException, InterruptedException {
        Process started = spawn();
        if (!answers(started) && Files.deleteIfExists(folder.resolve(APPEND_ONLY_FILE))) {
            log.warn("Redis could not load its data; starting it empty");
            started = spawn();
        }
        if (!answers(started)) {
            throw new IOException("see " + folder.resolve("redis.log"));
        }
        return started;
    }

    private Process spawn() throws IOException {
        ProcessBuilder builder = new ProcessBuilder("sh", "-c", TIED_TO_US, program.toString(), "redis.conf")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("redis.log").toFile());
        builder.environment().keySet().retainAll(Set.of("PATH"));
        return builder.start();
    }

    /** Waits until it has loaded its data, or has ended. One that does neither in time is killed. */
    private boolean answers(Process started) throws InterruptedException {
        Deadline deadline = Deadline.in(PATIENCE);
        while (!deadline.hasPassed() && !started.waitFor(5, TimeUnit.MILLISECONDS)) {
            if (isReady()) {
                return true;
            }
        }
        started.destroyForcibly().waitFor();
        return false;
    }

    private boolean isReady() {
        byte[] expected = "+OK\r\n+PONG".getBytes(UTF_8);
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(LOOPBACK, port), 1_000);
            socket.setSoTimeout(1_000);
            socket.getOutputStream().write(("AUTH " + password + "\r\nPING\r\n").getBytes(UTF_8));
            return Arrays.equals(socket.getInputStream().readNBytes(expected.length), expected);
        } catch (IOException notYet) {
            return false;
        }
    }
}
