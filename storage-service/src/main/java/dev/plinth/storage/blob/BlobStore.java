package dev.plinth.storage.blob;

import dev.plinth.core.error.PlinthException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.UUID;

/**
 * Bytes by key. Every method blocks, and is safe to call from many threads. A failure of the store, also while a stream
 * is being read, is a {@link PlinthException} that tells the caller what is wrong and nothing of where things are.
 */
public interface BlobStore extends AutoCloseable {
    /**
     * Reads the content to its end, and returns once it is durable. If either side fails, nothing is left; if the
     * process dies, {@link #delete} removes what is.
     */
    void put(UUID key, InputStream content);

    /** Copies {@code length} bytes, starting at {@code from}. */
    void read(UUID key, long from, long length, OutputStream target);

    /** Does nothing when there is no such blob. */
    void delete(UUID key);

    @Override
    void close();
}
