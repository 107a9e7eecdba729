package dev.plinth.storage.blob;

import static dev.plinth.testkit.Refused.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.testkit.Scratch;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** A read that works after the original was deleted has come from the cache. */
class CachedStoreTest {
    private static final int SIZE = 64 * 1024;

    private final DiskStore original = new DiskStore(Scratch.folder(), 0);
    private final CachedStore cache = new CachedStore(original, Scratch.folder(), SIZE, 0);
    private final UUID key = UUID.randomUUID();

    @Test
    void aReadFromTheFirstByteServesLaterReadsWithinIt() {
        put("0123456789");
        assertThat(read(cache, 0, 6)).isEqualTo("012345");

        original.delete(key);

        assertThat(read(cache, 2, 4)).isEqualTo("2345");
        assertRefused(ErrorCode.UNAVAILABLE, () -> read(cache, 2, 5), "missing");
    }

    @Test
    void aReadFromTheMiddleAndALargeOneAreNotKept() {
        put("x".repeat(SIZE));
        assertThat(read(cache, 1, 3)).hasSize(3);
        assertThat(read(cache, 0, SIZE / 4)).hasSize(SIZE / 4);

        original.delete(key);

        assertRefused(ErrorCode.UNAVAILABLE, () -> read(cache, 1, 3));
    }

    @Test
    void aFullDiskStillServesButKeepsNothing() {
        CachedStore full = new CachedStore(original, Scratch.folder(), SIZE, Long.MAX_VALUE);
        put("whole");
        assertThat(read(full, 0, 5)).isEqualTo("whole");

        original.delete(key);

        assertRefused(ErrorCode.UNAVAILABLE, () -> read(full, 0, 5));
    }

    private void put(String content) {
        original.put(key, new ByteArrayInputStream(content.getBytes(UTF_8)));
    }

    private String read(BlobStore store, long from, long length) {
        ByteArrayOutputStream target = new ByteArrayOutputStream();
        store.read(key, from, length, target);
        return target.toString(UTF_8);
    }
}
