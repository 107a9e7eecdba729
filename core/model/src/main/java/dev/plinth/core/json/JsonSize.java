package dev.plinth.core.json;

import com.fasterxml.jackson.core.Base64Variant;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Learns how large a value's JSON is, without the memory that all of it would take. */
public final class JsonSize {
    private JsonSize() {}

    /** The JSON, or null as soon as it turns out longer than that many bytes. */
    public static byte @Nullable [] bytesWithin(int limit, Object value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(512) {
            @Override
            public synchronized void write(byte[] source, int offset, int length) {
                if (count + length > limit) {
                    throw new TooLong();
                }
                super.write(source, offset, length);
            }
        };
        try {
            Json.write(out -> Json.MAPPER.writeValue(out, value), bytes);
            return bytes.toByteArray();
        } catch (TooLong _) {
            return null;
        }
    }

    /** It is quick for long texts and bytes, which it does not write. Each character counts as one byte. */
    public static long estimate(Object value) {
        Counter counter = new Counter();
        Json.write(out -> Json.MAPPER.writeValue(new Skipping(out, counter), value), counter);
        return counter.bytes;
    }

    private static final class TooLong extends RuntimeException {
        private static final long serialVersionUID = 1L;

        TooLong() {
            super(null, null, false, false);
        }
    }

    private static final class Counter extends OutputStream {
        long bytes;

        @Override
        public void write(int one) {
            bytes++;
        }

        @Override
        public void write(byte[] source, int offset, int length) {
            bytes += length;
        }
    }

    private static final class Skipping extends JsonGeneratorDelegate {
        private final Counter counter;

        Skipping(JsonGenerator out, Counter counter) {
            super(out, false);
            this.counter = counter;
        }

        @Override
        public void writeString(String text) throws IOException {
            counter.bytes += text.length();
            super.writeString("");
        }

        @Override
        public void writeBinary(Base64Variant variant, byte[] bytes, int offset, int length) throws IOException {
            counter.bytes += 4L * Math.ceilDiv(length, 3);
            super.writeString("");
        }
    }
}
