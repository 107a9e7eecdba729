package dev.plinth.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.launcher.Main;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The {@code plinth} command in a JVM of its own, which sees only the environment that it is given. */
public final class PlinthProcess implements AutoCloseable {
    public static final String CLASS_PATH = SharedClasses.CLASS_PATH;

    private static final Pattern READY = Pattern.compile("Plinth is ready(?: at (\\S+))?\\R");
    private static final List<String> JVM_OPTIONS = List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            // A fifth of the cost of a start. The test's own JVM verifies the same classes.
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-BytecodeVerificationRemote",
            "-Duser.timezone=Asia/Kathmandu",
            "--enable-native-access=ALL-UNNAMED",
            "--sun-misc-unsafe-memory-access=allow");

    private final Path log = Scratch.folder().resolve("output.log");
    private final Process process;

    /** @param java the command up to the class path, for a test that wraps it */
    public PlinthProcess(
            List<String> java, String classPath, Path folder, Map<String, String> environment, String... arguments) {
        this(
                Stream.of(java, List.of("-cp", classPath, Main.class.getName()), List.of(arguments))
                        .flatMap(List::stream)
                        .toList(),
                folder,
                environment);
    }

    public PlinthProcess(List<String> command, Path folder, Map<String, String> environment) {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().keySet().retainAll(Set.of("PATH", "HOME", "XDG_CACHE_HOME"));
        builder.environment().put("LC_ALL", "C.UTF-8");
        builder.environment().putAll(environment);
        try {
            process = builder.start();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        Scratch.closeAtExit(this);
    }

    /** @param folder the working directory */
    public static PlinthProcess start(Path folder, Map<String, String> environment, String... arguments) {
        return new PlinthProcess(java(), CLASS_PATH, folder, environment, arguments);
    }

    public static List<String> java() {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        return SharedClasses.addTo(
                Stream.concat(Stream.of(java), JVM_OPTIONS.stream()).toList());
    }

    /** Waits for the server to say that it is ready, and gives its address if it has a gateway. */
    public Optional<URI> awaitReady() {
        Eventually.holdsAtLength(
                "the server is ready",
                () -> !process.isAlive() || READY.matcher(output()).find());
        Matcher ready = READY.matcher(output());
        assertThat(ready.find()).as("The server did not start:%n%s", output()).isTrue();
        return Optional.ofNullable(ready.group(1)).map(URI::create);
    }

    public int awaitExit() {
        Eventually.holds("the process has ended", () -> !process.isAlive());
        return process.exitValue();
    }

    /** Standard output and standard error so far. */
    public String output() {
        try {
            return new String(Files.readAllBytes(log), UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public ProcessHandle handle() {
        return process.toHandle();
    }

    /** {@code kill -9} of the JVM alone. */
    public void kill() {
        process.descendants().forEach(orphan -> Scratch.closeAtExit(orphan::destroy));
        process.destroyForcibly();
        awaitExit();
    }

    /** SIGTERM, and waits. */
    @Override
    public void close() {
        process.destroy();
        awaitExit();
    }
}
