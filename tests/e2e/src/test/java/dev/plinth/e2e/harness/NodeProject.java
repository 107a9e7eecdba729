package dev.plinth.e2e.harness;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.Scratch;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** A folder of the checkout that has a {@code package.json}. */
public final class NodeProject {
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    private final Path folder;

    private NodeProject(Path folder) {
        this.folder = folder;
    }

    /** Installs its packages if the lock file is newer than they are. Skips the test where there is no npm. */
    public static NodeProject installed(String folder) throws IOException, InterruptedException {
        assumeTrue(onPath("npm").isPresent(), "npm is not on the PATH");
        NodeProject project = new NodeProject(DataSets.checkout().resolve(folder));
        // Several test JVMs may want the same project.
        try (FileChannel lock = FileChannel.open(Path.of("target", folder.replace('/', '-') + ".lock"), CREATE, WRITE);
                FileLock _ = lock.lock()) {
            if (project.needsInstall()) {
                project.run(Map.of(), "npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund");
            }
        }
        return project;
    }

    /** A project outside the checkout, with nothing in it yet. */
    public static NodeProject empty() {
        return new NodeProject(
                Scratch.file("package.json", "{\"private\": true}").getParent());
    }

    /** The project in another folder, which uses this one's packages in place of installing its own. */
    public NodeProject lendPackagesTo(Path other) throws IOException {
        Files.createSymbolicLink(other.resolve("node_modules"), folder.resolve("node_modules"));
        return new NodeProject(other);
    }

    public Path folder() {
        return folder;
    }

    public static Optional<Path> onPath(String program) {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv().getOrDefault("PATH", ""))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .findFirst();
    }

    /** Gives what the command printed, and fails with that unless it succeeds. */
    public String run(Map<String, String> variables, String... command) throws IOException, InterruptedException {
        Path log = Scratch.folder().resolve("npm.log");
        Process process = start(variables, log, command);
        if (!process.waitFor(PATIENCE)) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
        int status = process.waitFor();
        String output = Files.readString(log);
        assertThat(status).as("%s:%n%s", String.join(" ", command), output).isZero();
        return output;
    }

    /** For a command that is talked to while it runs. The caller ends it. */
    public Process start(Map<String, String> variables, Path log, String... command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().putAll(variables);
        return builder.start();
    }

    private boolean needsInstall() throws IOException {
        Path installed = folder.resolve("node_modules/.package-lock.json");
        return !Files.exists(installed)
                || Files.getLastModifiedTime(installed)
                                .compareTo(Files.getLastModifiedTime(folder.resolve("package-lock.json")))
                        < 0;
    }
}
