package dev.plinth.storage.upload;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.io.IOException;
import java.io.InputStream;

/** A request's body, cut into parts. One that breaks off simply ends, so that what came of it is kept. */
final class RequestParts extends BulkInputStream {
    private static final long PART_BYTES = 64 << 20;

    private final InputStream body;
    private long allowed;
    private long inPart;
    private boolean ended;

    /** @param allowed how many bytes the upload still lacks */
    RequestParts(InputStream body, long allowed) {
        this.body = body;
        this.allowed = allowed;
    }

    /** Begins the next part, unless the body has ended. */
    boolean next() {
        inPart = 0;
        return !ended;
    }

    long partSize() {
        return inPart;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        if (ended || (inPart >= PART_BYTES && allowed > 0)) {
            return -1;
        }
        int count;
        try {
            count = body.read(target, offset, length);
        } catch (PlinthException brokeOff) {
            count = -1;
        }
        if (count > allowed) {
            throw ErrorCode.PAYLOAD_TOO_LARGE.because("The body goes past the Upload-Length that was declared.");
        }
        ended = count < 0;
        allowed -= Math.max(count, 0);
        inPart += Math.max(count, 0);
        return count;
    }
}
