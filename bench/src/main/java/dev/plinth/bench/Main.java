package dev.plinth.bench;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.CommandFailure;
import java.io.File;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;

/**
 * Finds a benchmark by its name. {@code records} is the class {@code records.RecordsBenchmark} under this package: a
 * public picocli command that is {@code Runnable}, and prints Markdown. So a new benchmark is only new files.
 */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        Optional<Class<?>> benchmark = Stream.of(arguments).findFirst().flatMap(Main::find);
        if (benchmark.isEmpty()) {
            System.err.println("Usage: bench/run NAME [--help], where NAME is one of: " + names());
            System.exit(CommandLine.ExitCode.USAGE);
        }
        System.exit(new CommandLine(benchmark.orElseThrow())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setCommandName("bench/run " + arguments[0])
                .setExecutionExceptionHandler((failure, _, _) -> report(failure))
                .execute(Arrays.copyOfRange(arguments, 1, arguments.length)));
    }

    private static Optional<Class<?>> find(String name) {
        if (!name.matches("[a-z]+")) {
            return Optional.empty();
        }
        String simpleName = Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Benchmark";
        try {
            return Optional.of(Class.forName(Main.class.getPackageName() + "." + name + "." + simpleName));
        } catch (ClassNotFoundException unknown) {
            return Optional.empty();
        }
    }

    private static String names() {
        File packages = Workspace.checkout()
                .resolve("bench/src/main/java/dev/plinth/bench")
                .toFile();
        return Stream.of(requireNonNull(packages.list()))
                .filter(name -> find(name).isPresent())
                .sorted()
                .collect(joining(", "));
    }

    private static int report(Exception failure) throws Exception {
        if (!(failure instanceof CommandFailure)) {
            throw failure;
        }
        System.err.println("bench: " + failure.getMessage());
        return CommandLine.ExitCode.SOFTWARE;
    }
}
