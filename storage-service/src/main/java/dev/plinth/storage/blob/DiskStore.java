package dev.plinth.storage.blob;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Each blob is a file, in one of 256 folders. */
final class DiskStore implements BlobStore {
    private static final Logger log = LoggerFactory.getLogger(DiskStore.class);
    private static final long BYTES_BETWEEN_CHECKS = 8 << 20;

    private final Path root;
    private final long reserve;

    /** @param reserve free space that uploads may not take, since the database most often needs the same disk */
    DiskStore(Path root, long reserve) {
        this.root = root;
        this.reserve = reserve;
    }

    @Override
    public void put(UUID key, InputStream content) {
        Path file = pathOf(key);
        boolean whole = false;
        try {
            Path folder = requireNonNull(file.getParent());
            boolean newFolder = !Files.isDirectory(folder);
            Files.createDirectories(folder);
            write(file, content);
            sync(folder);
            if (newFolder) {
                sync(root);
            }
            whole = true;
        } catch (IOException failure) {
            throw failed(failure);
        } finally {
            if (!whole) {
                file.toFile().delete();
            }
        }
    }

    @Override
    public void read(UUID key, long from, long length, OutputStream target) {
        if (!readIfThere(key, from, length, target)) {
            throw BlobStores.missing();
        }
    }

    /** False, with nothing written, when there is no such blob. */
    boolean readIfThere(UUID key, long from, long length, OutputStream target) {
        try (FileChannel channel = FileChannel.open(pathOf(key))) {
            if (BlobStores.copy(Channels.newInputStream(channel.position(from)), target, length) < length) {
                throw BlobStores.missing();
            }
            return true;
        } catch (NoSuchFileException absent) {
            return false;
        } catch (IOException failure) {
            throw failed(failure);
        }
    }

    /** For a blob that may be lost, and so is not flushed. Null when the disk has no room. */
    @Nullable
    OutputStream openScratch(UUID key) {
        try {
            Files.createDirectories(requireNonNull(pathOf(key).getParent()));
            return root.toFile().getUsableSpace() < reserve ? null : Files.newOutputStream(pathOf(key));
        } catch (IOException failure) {
            log.warn("Cannot use the disk for files: {}", failure.toString());
            return null;
        }
    }

    @Override
    public void delete(UUID key) {
        try {
            if (Files.exists(pathOf(key))) {
                Files.deleteIfExists(pathOf(key));
            }
        } catch (IOException failure) {
            throw failed(failure);
        }
    }

    @Override
    public void close() {}

    static PlinthException failed(IOException cause) {
        log.warn("Cannot use the disk for files: {}", cause.toString());
        String reason = String.valueOf(cause.getMessage());
        return reason.contains("No space left") || reason.contains("quota")
                ? full()
                : ErrorCode.UNAVAILABLE.because("The server cannot use its disk for files; its log has the reason.");
    }

    private void write(Path file, InputStream content) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            OutputStream out = Channels.newOutputStream(channel);
            do {
                if (root.toFile().getUsableSpace() < reserve) {
                    throw full();
                }
            } while (BlobStores.copy(content, out, BYTES_BETWEEN_CHECKS) == BYTES_BETWEEN_CHECKS);
            channel.force(true);
        }
    }

    /** A new file survives a power cut only once its folder has been flushed too. */
    private static void sync(Path folder) throws IOException {
        try (FileChannel channel = FileChannel.open(folder)) {
            channel.force(true);
        }
    }

    private static PlinthException full() {
        return ErrorCode.STORAGE_FULL.because(
                "The server's disk is full, or has less free than FILE_DISK_RESERVE. The file was not stored.");
    }

    private Path pathOf(UUID key) {
        String name = key.toString();
        return root.resolve(name.substring(0, 2)).resolve(name);
    }
}
