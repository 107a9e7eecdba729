package dev.plinth.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Folders, ports and names for tests, and the cleaning up when the test JVM ends. */
public final class Scratch {
    private static final Logger log = LoggerFactory.getLogger(Scratch.class);
    private static final Deque<AutoCloseable> AT_EXIT = new ConcurrentLinkedDeque<>();
    private static final AtomicInteger NAMES = new AtomicInteger();
    private static final int PORT_COUNT = 4_000;

    /** Each of the three test JVMs has its own range, so none takes the port of another's server that is restarting. */
    private static final int LOWEST_PORT = 20_000 + Integer.getInteger("plinth.fork", 0) % 3 * PORT_COUNT;

    private static final AtomicInteger PORTS =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(PORT_COUNT));
    private static final Path MEMORY = Path.of("/dev/shm");
    private static final long LEAST_FREE_MEMORY = 8L << 30;
    private static final Path ROOT = createRoot(Path.of(System.getProperty("java.io.tmpdir")));

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(Scratch::cleanUp));
    }

    private Scratch() {}

    /** A name that no other test has, for a table, a database or an account on the shared server. */
    public static String name(String prefix) {
        return prefix + NAMES.incrementAndGet();
    }

    public static Path folder() {
        try {
            return Files.createDirectory(ROOT.resolve(name("folder")));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** For a server that cannot be told to leave out its syncs. It is on disk where the machine has little memory. */
    public static Path folderInMemory() {
        return MEMORY.toFile().getUsableSpace() >= LEAST_FREE_MEMORY ? createRoot(MEMORY) : folder();
    }

    /** A file in a new folder. */
    public static Path file(String name, String content) {
        return write(folder().resolve(name), content);
    }

    public static Path write(Path file, String content) {
        try {
            return Files.writeString(file, content);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** From below the range that outgoing connections draw on, so that none takes it before it is used. */
    public static int freePort() {
        while (true) {
            int port = LOWEST_PORT + PORTS.incrementAndGet() % PORT_COUNT;
            try (ServerSocket _ = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return port;
            } catch (BindException taken) {
                log.debug("Port {} is taken", port);
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }

    /** The last one added is closed first. */
    public static <T extends AutoCloseable> T closeAtExit(T resource) {
        AT_EXIT.push(resource);
        return resource;
    }

    private static Path createRoot(Path parent) {
        try {
            Path root = Files.createTempDirectory(parent, "plinth-test-").toRealPath();
            // A server that runs as another user must be able to pass through.
            Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx--x--x"));
            closeAtExit(() -> {
                try (Stream<Path> tree = Files.walk(root)) {
                    tree.toList().reversed().forEach(path -> path.toFile().delete());
                }
            });
            return root;
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static void cleanUp() {
        for (AutoCloseable resource : AT_EXIT) {
            try {
                resource.close();
            } catch (Exception failure) {
                log.warn("Could not clean up after the tests", failure);
            }
        }
    }
}
