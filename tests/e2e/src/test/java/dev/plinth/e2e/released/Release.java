package dev.plinth.e2e.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.PlinthProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What is kept of one released version, in {@code src/test/released}. The README there says how to add one. */
record Release(String version) {
    /** The system property that names the version to write. The tests that write one run only when it is set. */
    static final String PROPERTY = "plinth.release";

    private static final Path FOLDER = Path.of("src/test/released").toAbsolutePath();

    static List<Release> all() throws IOException {
        try (Stream<Path> entries = Files.list(FOLDER)) {
            return entries.filter(Files::isDirectory)
                    .sorted()
                    .map(folder -> new Release(folder.getFileName().toString()))
                    .toList();
        }
    }

    static Release beingWritten() throws IOException {
        Release release = new Release(System.getProperty(PROPERTY));
        Files.createDirectories(FOLDER.resolve(release.version));
        return release;
    }

    Path file(String name) {
        return FOLDER.resolve(version).resolve(name);
    }

    static Path unpack(Path archive, Path folder) throws IOException {
        run(Files.createDirectories(folder), "tar", "--no-same-owner", "-xf", archive.toString());
        return folder;
    }

    /** Leaves out programs, and files that name this machine's paths. A start writes them all again. */
    static void packDataFolder(Path folder, Path archive) {
        run(
                folder,
                "tar",
                "--exclude=*.log",
                "--exclude=postmaster.opts",
                "--exclude=redis-server*",
                "--exclude=v8",
                "--exclude=webp",
                "--numeric-owner",
                "--use-compress-program=xz -9",
                "-cf",
                archive.toString(),
                ".");
        assertThat(archive).isNotEmptyFile();
    }

    static String commitOf(Path checkout) {
        return run(checkout, "git", "rev-parse", "HEAD").strip();
    }

    private static String run(Path folder, String... command) {
        PlinthProcess process = new PlinthProcess(List.of(command), folder, Map.of());
        assertThat(process.awaitExit()).as(process::output).isZero();
        return process.output();
    }

    @Override
    public String toString() {
        return version;
    }
}
