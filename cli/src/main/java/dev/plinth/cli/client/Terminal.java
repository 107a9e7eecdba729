package dev.plinth.cli.client;

import java.io.Console;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;

/**
 * What a command sees of the process that runs it.
 *
 * @param out for results, which may be piped on
 * @param err for progress, warnings and failures
 * @param console present when a person is at the keyboard
 */
public record Terminal(
        Map<String, String> environment,
        InputStream in,
        PrintStream out,
        PrintStream err,
        Optional<Console> console,
        Clock clock) {

    public static Terminal ofThisProcess() {
        return new Terminal(
                System.getenv(),
                System.in,
                System.out,
                System.err,
                Optional.ofNullable(System.console()).filter(Console::isTerminal),
                Clock.systemUTC());
    }

    public Optional<String> variable(String name) {
        return Optional.ofNullable(environment.get(name)).filter(value -> !value.isBlank());
    }
}
