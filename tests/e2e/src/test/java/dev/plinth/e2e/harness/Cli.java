package dev.plinth.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.cli.client.Terminal;
import dev.plinth.launcher.command.PlinthCommand;
import dev.plinth.testkit.Scratch;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs the {@code plinth} command in this JVM, as a person with a home folder of their own. Not for {@code serve}. */
public final class Cli {
    private final Map<String, String> environment =
            new HashMap<>(Map.of("HOME", Scratch.folder().toString()));

    /** What a command printed, and how it ended. */
    public record Result(int exitCode, byte[] outBytes, String err) {
        public String out() {
            return new String(outBytes, UTF_8);
        }

        public Result expectSuccess() {
            assertThat(exitCode).as("%s%s", out(), err).isZero();
            return this;
        }

        /** Expects exit code 1 and a reason with all these parts. */
        public Result expectFailure(String... parts) {
            assertThat(exitCode).as("%s%s", out(), err).isEqualTo(1);
            assertThat(err).contains("plinth: ").doesNotContain("\tat ");
            Stream.of(parts).forEach(part -> assertThat(err).contains(part));
            return this;
        }
    }

    public Path home() {
        return Path.of(environment.get("HOME"));
    }

    public Cli withVariable(String name, String value) {
        environment.put(name, value);
        return this;
    }

    /** An argument may be a path or a number. */
    public Result run(Object... arguments) {
        return runWithInput("", arguments);
    }

    public Result runWithInput(String input, Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(
                environment,
                new ByteArrayInputStream(input.getBytes(UTF_8)),
                new PrintStream(out, true, UTF_8),
                new PrintStream(err, true, UTF_8),
                Optional.empty(),
                Clock.systemUTC());
        int exitCode = PlinthCommand.run(
                terminal, Stream.of(arguments).map(Object::toString).toArray(String[]::new));
        return new Result(exitCode, out.toByteArray(), err.toString(UTF_8));
    }
}
