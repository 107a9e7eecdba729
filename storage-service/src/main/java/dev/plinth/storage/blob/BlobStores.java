package dev.plinth.storage.blob;

import static dev.plinth.core.settings.SettingRegistry.FILE_DIR;
import static dev.plinth.core.settings.SettingRegistry.FILE_DISK_RESERVE;
import static dev.plinth.core.settings.SettingRegistry.FILE_STORAGE;
import static dev.plinth.core.settings.SettingRegistry.REPLICA_FILE_CACHE;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Clock;

/** Chooses the store by the settings. Nothing is created, loaded or contacted until it is first used. */
public final class BlobStores {
    private BlobStores() {}

    /** The free space that uploads may not take. */
    public static long diskReserve(Settings settings) {
        return settings.get(FILE_DISK_RESERVE);
    }

    public static BlobStore from(Settings settings, Clock clock) {
        return switch (settings.get(FILE_STORAGE)) {
            case DISK -> onDisk(settings, clock);
            case S3 -> new S3Store(S3Settings.from(settings), settings.dataDirectory());
        };
    }

    private static BlobStore onDisk(Settings settings, Clock clock) {
        Path data = settings.dataDirectory();
        long reserve = diskReserve(settings);
        return Replica.from(settings)
                .<BlobStore>map(replica -> new CachedStore(
                        new MasterStore(clock, replica),
                        data.resolve("replica-cache"),
                        settings.get(REPLICA_FILE_CACHE),
                        reserve))
                .orElseGet(() -> new DiskStore(settings.get(FILE_DIR), reserve));
    }

    static PlinthException missing() {
        return ErrorCode.UNAVAILABLE.because("The file's bytes are missing from the server's storage.");
    }

    /** Copies until the source ends or {@code most} bytes have passed, and gives their number. */
    static long copy(InputStream from, OutputStream to, long most) throws IOException {
        byte[] buffer = new byte[Math.clamp(most, 1, 64 * 1024)];
        long copied = 0;
        for (int count;
                copied < most && (count = from.read(buffer, 0, (int) Math.min(buffer.length, most - copied))) >= 0; ) {
            to.write(buffer, 0, count);
            copied += count;
        }
        return copied;
    }
}
