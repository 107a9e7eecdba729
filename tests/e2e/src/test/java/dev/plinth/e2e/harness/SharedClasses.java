package dev.plinth.e2e.harness;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A class data archive of the jars, which saves each child JVM a third of its start. */
final class SharedClasses {
    private static final List<File> ENTRIES = Stream.of(
                    System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .map(File::new)
            .filter(File::exists)
            .toList();

    /** An archive holds no folder, and serves only a class path that begins with its jars. */
    static final String CLASS_PATH = classPath(ENTRIES.stream().sorted(comparing(File::isDirectory)));

    private SharedClasses() {}

    /** Makes the archive first, unless an earlier run on the same jars has. */
    static synchronized List<String> addTo(List<String> java) {
        List<File> jars = ENTRIES.stream().filter(File::isFile).toList();
        int version = Stream.concat(Stream.of(new File(java.getFirst())), jars.stream())
                .map(file -> file + " " + file.lastModified())
                .toList()
                .hashCode();
        Path archive = Path.of("target", "classes-%08x.jsa".formatted(version)).toAbsolutePath();
        if (!Files.exists(archive)) {
            // The test JVMs would otherwise each make one.
            try (FileChannel turn = FileChannel.open(Path.of(archive + ".lock"), CREATE, WRITE);
                    FileLock _ = turn.lock()) {
                if (!Files.exists(archive)) {
                    dump(java, classesOfAServer(java), classPath(jars.stream()), archive);
                }
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
        return with(java, "-XX:SharedArchiveFile=" + archive);
    }

    private static Path classesOfAServer(List<String> java) {
        Path list = Scratch.folder().resolve("classes.txt");
        int port = Scratch.freePort();
        Map<String, String> member = Map.of(
                "DATABASE_URL",
                TestPostgres.STORE.newDatabase(),
                "SERVER_PORT",
                "0",
                "CLUSTER_PORT",
                String.valueOf(port),
                "CLUSTER_MEMBERS",
                "127.0.0.1:" + port,
                "JWT_SECRET",
                "a secret for a cluster of one, of 32 bytes or more");
        List<String> listing = with(java, "-XX:DumpLoadedClassList=" + list);
        try (PlinthProcess server = new PlinthProcess(listing, CLASS_PATH, Scratch.folder(), member, "serve")) {
            server.awaitReady();
        }
        return list;
    }

    private static void dump(List<String> java, Path classes, String jars, Path archive) {
        Path part = Path.of(archive + "." + ProcessHandle.current().pid());
        List<String> command = with(
                java,
                "-Xshare:dump",
                "-XX:SharedClassListFile=" + classes,
                "-XX:SharedArchiveFile=" + part,
                "-cp",
                jars);
        PlinthProcess dump = new PlinthProcess(command, Scratch.folder(), Map.of());
        assertThat(dump.awaitExit()).as(dump::output).isZero();
        try {
            Files.move(part, archive, ATOMIC_MOVE);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static List<String> with(List<String> command, String... more) {
        return Stream.concat(command.stream(), Stream.of(more)).toList();
    }

    private static String classPath(Stream<File> entries) {
        return entries.map(File::getPath).collect(joining(File.pathSeparator));
    }
}
