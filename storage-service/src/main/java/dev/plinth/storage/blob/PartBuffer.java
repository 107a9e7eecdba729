package dev.plinth.storage.blob;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * One part of an upload, which S3 must be told the length of and may need again. It waits in a file with no name, so
 * that many uploads cost no heap and a killed server leaves nothing.
 */
final class PartBuffer implements AutoCloseable {
    /** S3 takes 10,000 parts, which makes 156 GB. */
    private static final long SIZE = 16 << 20;

    private final FileChannel channel;
    private long length;

    PartBuffer(Path folder) throws IOException {
        this.channel = FileChannel.open(
                Files.createTempFile(folder, "part-", ""),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    /** Replaces the part with the content's next, and says whether more may follow. */
    boolean fill(InputStream content) throws IOException {
        length = BlobStores.copy(content, Channels.newOutputStream(channel.truncate(0)), SIZE);
        return length == SIZE;
    }

    long length() {
        return length;
    }

    /** From the start. Closing the stream leaves the part open. */
    InputStream open() {
        try {
            return new FilterInputStream(Channels.newInputStream(channel.position(0))) {
                @Override
                public void close() {}
            };
        } catch (IOException failure) {
            throw DiskStore.failed(failure);
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
