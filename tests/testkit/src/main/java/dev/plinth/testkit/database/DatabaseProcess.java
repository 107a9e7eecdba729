package dev.plinth.testkit.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A database server's process, whose data is scratch, and which is killed when the test JVM ends. */
final class DatabaseProcess {
    private final Path log = Scratch.folder().resolve("log");
    private final Process process;

    private DatabaseProcess(ProcessBuilder command) {
        try {
            process = command.redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        Scratch.closeAtExit(() -> process.destroyForcibly().onExit().join());
    }

    /** Runs a step that prepares the data, to its end. */
    static void prepare(ProcessBuilder command) {
        DatabaseProcess step = new DatabaseProcess(command);
        assertThat(step.process.onExit().join().exitValue()).as(step::log).isZero();
    }

    /** Returns once the server has logged {@code readyText}. */
    static void start(List<String> command, String readyText) {
        DatabaseProcess server = new DatabaseProcess(new ProcessBuilder(command));
        Eventually.holds(
                command.getFirst() + " is ready",
                () -> !server.process.isAlive() || server.log().contains(readyText));
        assertThat(server.process.isAlive()).as(server::log).isTrue();
    }

    private String log() {
        try {
            return Files.readString(log);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
