package dev.plinth.bench.server;

import static java.util.Objects.requireNonNull;

import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.ProgressMeter;
import dev.plinth.cli.client.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A server in a child process, on loopback. It can be stopped and started again on the same port. */
public final class ServerProcess implements AutoCloseable {
    private static final Duration START_TIME = Duration.ofMinutes(3);
    private static final Duration POLL_PAUSE = Duration.ofMillis(10);

    private final ProcessBuilder builder;
    private final Path log;
    private final URI url;
    private final ApiClient probe;
    private final String readyPath;
    private @Nullable Process process;

    /**
     * @param builder what to run; of this process's environment it should keep only what it needs
     * @param readyPath answers with a 2xx once the server is ready
     */
    public ServerProcess(ProcessBuilder builder, Path log, int port, String readyPath) {
        this.builder = builder.directory(log.toFile().getParentFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        this.log = log;
        this.url = URI.create("http://127.0.0.1:" + port);
        this.probe = new ApiClient(url);
        this.readyPath = readyPath;
    }

    /** A command whose environment is these settings and the basics, so that a stray {@code DATABASE_URL} is not used. */
    public static ProcessBuilder command(Map<String, String> settings, List<String> command) {
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment()
                .keySet()
                .retainAll(Set.of("PATH", "HOME", "JAVA_HOME", "XDG_CACHE_HOME", "PLINTH_JAVA_OPTIONS"));
        builder.environment().putAll(settings);
        return builder;
    }

    /** Gives the time from the command to the first good answer. */
    public Duration start() {
        long began = System.nanoTime();
        try {
            Process started = builder.start();
            process = started;
            while (!answers()) {
                if (!started.isAlive() || System.nanoTime() - began > START_TIME.toNanos()) {
                    throw new CommandFailure(builder.command().getFirst() + " did not start: " + Files.readString(log));
                }
                LockSupport.parkNanos(POLL_PAUSE.toNanos());
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return Duration.ofNanos(System.nanoTime() - began);
    }

    /** Stops cleanly, and gives the time that the new start took. */
    public Duration restart() {
        close();
        return start();
    }

    public URI url() {
        return url;
    }

    public ProcessHandle handle() {
        return requireNonNull(process).toHandle();
    }

    @Override
    public void close() {
        if (process != null) {
            process.destroy();
            process.onExit().join();
        }
    }

    private boolean answers() {
        try {
            probe.download(
                    readyPath,
                    OutputStream.nullOutputStream(),
                    new ProgressMeter(Terminal.ofThisProcess(), "Starting", 0));
            return true;
        } catch (CommandFailure notYet) {
            return false;
        }
    }
}
