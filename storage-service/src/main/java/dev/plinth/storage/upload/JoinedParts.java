package dev.plinth.storage.upload;

import dev.plinth.core.contract.files.FilesContract;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;

/** The parts of an upload as one stream. Each is opened when its turn comes. */
final class JoinedParts extends BulkInputStream {
    private final Iterator<StoredUpload.Part> rest;
    private final Function<FilesContract.Read, InputStream> reader;
    private InputStream current = InputStream.nullInputStream();

    JoinedParts(List<StoredUpload.Part> parts, Function<FilesContract.Read, InputStream> reader) {
        this.rest = parts.iterator();
        this.reader = reader;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        int count = current.read(target, offset, length);
        while (count < 0 && rest.hasNext()) {
            StoredUpload.Part part = rest.next();
            close();
            current = reader.apply(new FilesContract.Read(part.key(), 0, part.size()));
            count = current.read(target, offset, length);
        }
        return count;
    }

    @Override
    public void close() {
        try {
            current.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
