package dev.plinth.storage.blob;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.Scheduler;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps on disk what was lately read from a distant store. A blob never changes, so a copy is never stale. Only a read
 * from its first byte is kept, and serves any later read that lies within it. The cache begins empty at every start.
 */
final class CachedStore implements BlobStore {
    private static final Logger log = LoggerFactory.getLogger(CachedStore.class);
    private static final Duration KEPT_UNUSED = Duration.ofDays(1);
    private static final int DISK_BLOCK = 4_096;
    /** So that one file cannot push out all the others. */
    private static final int SHARES = 8;

    private final BlobStore distant;
    private final DiskStore disk;
    private final long largest;
    private final Cache<UUID, Copy> copies;

    /** @param key on the disk; a new one for each copy, so that two readers never write one file */
    private record Copy(UUID key, long length) {}

    CachedStore(BlobStore distant, Path folder, long size, long reserve) {
        this.distant = distant;
        this.disk = new DiskStore(folder, reserve);
        this.largest = size / SHARES;
        this.copies = Caffeine.newBuilder()
                .maximumWeight(size / DISK_BLOCK)
                .weigher((UUID _, Copy copy) ->
                        Math.clamp(Math.ceilDiv(copy.length(), DISK_BLOCK), 1, Integer.MAX_VALUE))
                .expireAfterAccess(KEPT_UNUSED)
                .scheduler(Scheduler.systemScheduler())
                .removalListener((@Nullable UUID _, @Nullable Copy copy, RemovalCause _) ->
                        disk.delete(requireNonNull(copy).key()))
                .build();
        empty(folder);
    }

    @Override
    public void put(UUID key, InputStream content) {
        distant.put(key, content);
    }

    @Override
    public void read(UUID key, long from, long length, OutputStream target) {
        Copy copy = copies.getIfPresent(key);
        if (copy != null && from + length <= copy.length() && disk.readIfThere(copy.key(), from, length, target)) {
            return;
        }
        if (from > 0 || length > largest) {
            distant.read(key, from, length, target);
            return;
        }
        Copy made = new Copy(UUID.randomUUID(), length);
        boolean kept = false;
        try (TeeOutputStream both = new TeeOutputStream(target, disk.openScratch(made.key()))) {
            distant.read(key, 0, length, both);
            kept = both.isCopyWhole();
        } finally {
            if (kept) {
                copies.put(key, made);
            } else {
                disk.delete(made.key());
            }
        }
    }

    @Override
    public void delete(UUID key) {
        distant.delete(key);
    }

    @Override
    public void close() {
        distant.close();
    }

    private static void empty(Path folder) {
        if (Files.isDirectory(folder)) {
            try (Stream<Path> tree = Files.walk(folder)) {
                tree.toList().reversed().forEach(path -> path.toFile().delete());
            } catch (IOException unreadable) {
                log.warn("The cache of files could not be emptied: {}", unreadable.toString());
            }
        }
    }
}
