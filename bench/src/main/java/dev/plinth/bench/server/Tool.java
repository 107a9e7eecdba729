package dev.plinth.bench.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.cli.client.CommandFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A program that a benchmark runs to its end. */
public final class Tool {
    private Tool() {}

    /** Gives what it printed, or fails with that. */
    public static String run(List<String> command) {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            if (process.onExit().join().exitValue() != 0) {
                throw new CommandFailure(command.getFirst() + " failed: " + output.strip());
            }
            return output;
        } catch (IOException missing) {
            throw new CommandFailure("Cannot run " + command.getFirst() + ": " + missing.getMessage(), missing);
        }
    }

    /** Fails at once, before any time is spent, when a program is not on the path. */
    public static void require(String program) {
        if (Stream.of(requireNonNullElse(System.getenv("PATH"), "").split(":", -1))
                .noneMatch(folder -> Files.isExecutable(Path.of(folder, program)))) {
            throw new CommandFailure("This benchmark needs " + program + ". Install it (on Debian: apt-get install "
                    + program + "), and run it again.");
        }
    }

    /** The contents of a jar, fetched by Maven and unpacked once into {@code bench/target/peers}. */
    public static Path mavenArtifact(String group, String name, String version) {
        Path folder = Workspace.checkout().resolve("bench/target/peers").resolve(name + "-" + version);
        if (!Files.exists(folder.resolve("unpacked"))) {
            require("mvn");
            System.err.println("Fetching " + name + " " + version);
            run(List.of(
                    "mvn",
                    "--batch-mode",
                    "--non-recursive",
                    "--file=" + Workspace.checkout(),
                    "dependency:unpack",
                    "-Dartifact=" + String.join(":", group, name, version),
                    "-DoutputDirectory=" + folder,
                    "-DmarkersDirectory=" + folder.resolve("unpacked")));
        }
        return folder;
    }

    /** The folder of an npm package, fetched once into {@code bench/target/peers} without running its scripts. */
    public static Path npmPackage(String name, String version) {
        Path prefix = Workspace.checkout().resolve("bench/target/peers").resolve(name + "-" + version);
        Path folder = prefix.resolve("node_modules").resolve(name);
        if (!Files.exists(prefix.resolve("node_modules/.package-lock.json"))) {
            require("npm");
            System.err.println("Fetching " + name + " " + version);
            run(List.of(
                    "npm",
                    "install",
                    "--ignore-scripts",
                    "--no-audit",
                    "--no-fund",
                    "--prefix",
                    prefix.toString(),
                    name + "@" + version));
        }
        return folder;
    }
}
