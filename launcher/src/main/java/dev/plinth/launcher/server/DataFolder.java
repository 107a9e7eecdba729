package dev.plinth.launcher.server;

import dev.plinth.core.error.StartupException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The data folder, held by this server alone. The system releases the lock however the process ends. */
final class DataFolder implements AutoCloseable {
    /** The layout of the folder. A change to it needs a new number and an upgrade step. */
    private static final String FORMAT = "1";

    /** Closing any descriptor of a file drops the process's lock on it, so a held one is never opened again. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path path;
    private final FileChannel lock;

    private DataFolder(Path path, FileChannel lock) {
        this.path = path;
        this.lock = lock;
    }

    /** Creates the folder if need be. It may already hold other files, such as the schema's. */
    static DataFolder claim(Path wanted) {
        try {
            DataFolder folder = lock(create(wanted));
            try {
                folder.checkFormat();
                return folder;
            } catch (IOException | StartupException unusable) {
                folder.close();
                throw unusable;
            }
        } catch (IOException unusable) {
            throw new StartupException(
                    "DATA_DIR must be a folder that this user can write to, but is \"" + wanted + "\".", unusable);
        }
    }

    Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        lock.close();
        HELD.remove(path);
    }

    private static Path create(Path path) throws IOException {
        if (!Files.isDirectory(path)) {
            Files.createDirectories(path);
            if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx------"));
            }
        }
        return path.toRealPath();
    }

    private static DataFolder lock(Path path) throws IOException {
        if (!HELD.add(path)) {
            throw inUse(path);
        }
        try {
            FileChannel channel =
                    FileChannel.open(path.resolve("plinth.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (channel.tryLock() == null) {
                channel.close();
                throw inUse(path);
            }
            return new DataFolder(path, channel);
        } catch (IOException | StartupException notLocked) {
            HELD.remove(path);
            throw notLocked;
        }
    }

    private void checkFormat() throws IOException {
        Path stamp = path.resolve("plinth.format");
        // Empty when a first start was killed just here.
        String format = Files.exists(stamp) ? Files.readString(stamp).strip() : "";
        if (format.isEmpty()) {
            Files.writeString(stamp, FORMAT + "\n");
        } else if (!format.equals(FORMAT)) {
            throw new StartupException("The data folder " + path + " is in format " + format
                    + ", but this Plinth reads format " + FORMAT + ". Upgrade Plinth.");
        }
    }

    private static StartupException inUse(Path path) {
        return new StartupException(
                "Another Plinth server is using the data folder " + path + ". Stop it, or choose another DATA_DIR.");
    }
}
