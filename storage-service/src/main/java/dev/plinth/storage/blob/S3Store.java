package dev.plinth.storage.blob;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** An S3-compatible bucket, whose client and its libraries are loaded on first use. */
final class S3Store implements BlobStore {
    private final S3Settings settings;
    private final Path spoolFolder;
    private @Nullable S3Bucket bucket;

    S3Store(S3Settings settings, Path spoolFolder) {
        this.settings = settings;
        this.spoolFolder = spoolFolder;
    }

    @Override
    public void put(UUID key, InputStream content) {
        try (PartBuffer part = new PartBuffer(spoolFolder)) {
            bucket().put(nameOf(key), content, part);
        } catch (IOException failure) {
            throw DiskStore.failed(failure);
        }
    }

    @Override
    public void read(UUID key, long from, long length, OutputStream target) {
        if (length > 0) {
            bucket().read(nameOf(key), from, length, target);
        }
    }

    @Override
    public void delete(UUID key) {
        bucket().delete(nameOf(key));
    }

    @Override
    public synchronized void close() {
        if (bucket != null) {
            bucket.close();
        }
    }

    private synchronized S3Bucket bucket() {
        if (bucket == null) {
            bucket = new S3Bucket(settings);
        }
        return bucket;
    }

    private String nameOf(UUID key) {
        return settings.prefix() + key;
    }
}
