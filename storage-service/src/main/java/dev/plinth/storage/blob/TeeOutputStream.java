package dev.plinth.storage.blob;

import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Writes to a target, and as long as that works, to a copy too. Closing it closes only the copy. */
final class TeeOutputStream extends OutputStream {
    private final OutputStream target;
    private @Nullable OutputStream copy;

    /** @param copy null when there is no room for one */
    TeeOutputStream(OutputStream target, @Nullable OutputStream copy) {
        this.target = target;
        this.copy = copy;
    }

    boolean isCopyWhole() {
        return copy != null;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        if (copy != null) {
            try {
                copy.write(bytes, offset, length);
            } catch (IOException diskFull) {
                close();
            }
        }
        target.write(bytes, offset, length);
    }

    @Override
    public void close() {
        try (OutputStream _ = copy) {
            copy = null;
        } catch (IOException failure) {
            throw DiskStore.failed(failure);
        }
    }
}
