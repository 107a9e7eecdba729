package dev.plinth.core.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Reads text in whichever encoding it was saved. A byte-order mark is never part of the text. */
public final class TextDecoding {
    /** What text is taken for when it is no form of Unicode. It includes the printable part of Latin-1. */
    public static final Charset LEGACY = Charset.forName("windows-1252");

    private static final int SAMPLE_BYTES = 4_096;
    private static final int BYTE_ORDER_MARK = 0xFEFF;

    /** UTF-32 comes first because its little-endian mark begins with that of UTF-16. */
    private static final List<Charset> UNICODE = List.of(
            StandardCharsets.UTF_32LE,
            StandardCharsets.UTF_32BE,
            StandardCharsets.UTF_16LE,
            StandardCharsets.UTF_16BE,
            UTF_8);

    private TextDecoding() {}

    /** Never fails: what cannot be decoded becomes U+FFFD. */
    public static String decode(byte[] bytes) {
        try {
            String text = new String(bytes, detect(new ByteArrayInputStream(bytes)));
            return text.indexOf(BYTE_ORDER_MARK) == 0 ? text.substring(1) : text;
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /**
     * The encoding that a byte-order mark names; else UTF-16, by its zero bytes; else UTF-8, unless most of what is
     * not ASCII breaks its rules; else {@link #LEGACY}. It may read the whole stream, which it leaves open.
     */
    public static Charset detect(InputStream source) throws IOException {
        InputStream bytes = new BufferedInputStream(source);
        bytes.mark(SAMPLE_BYTES);
        byte[] head = bytes.readNBytes(SAMPLE_BYTES);
        bytes.reset();
        Optional<Charset> evident = marked(head).or(() -> unmarkedUtf16(head));
        if (evident.isPresent()) {
            return evident.get();
        }
        return isMostlyUtf8(bytes) ? UTF_8 : LEGACY;
    }

    /** The text of a stream. The decoder says what becomes of bytes that it cannot decode. */
    public static Reader open(InputStream source, CharsetDecoder decoder) throws IOException {
        Charset charset = decoder.charset();
        byte[] mark = UNICODE.contains(charset) ? markOf(charset) : new byte[0];
        InputStream bytes = new BufferedInputStream(source);
        bytes.mark(mark.length);
        if (!Arrays.equals(mark, bytes.readNBytes(mark.length))) {
            bytes.reset();
        }
        return new InputStreamReader(bytes, decoder);
    }

    private static Optional<Charset> marked(byte[] head) {
        return UNICODE.stream()
                .filter(charset -> {
                    byte[] mark = markOf(charset);
                    return Arrays.equals(mark, 0, mark.length, head, 0, Math.min(mark.length, head.length));
                })
                .findFirst();
    }

    private static byte[] markOf(Charset charset) {
        return Character.toString(BYTE_ORDER_MARK).getBytes(charset);
    }

    /** Digits, punctuation and line ends leave a zero in one half of a pair, whatever the script. */
    private static Optional<Charset> unmarkedUtf16(byte[] head) {
        int[] zeros = new int[2];
        for (int index = 0; index < head.length; index++) {
            zeros[index % 2] += head[index] == 0 ? 1 : 0;
        }
        int most = Math.max(zeros[0], zeros[1]);
        if (head.length % 2 != 0 || most < 2 || most * 32 < head.length || most < 4 * Math.min(zeros[0], zeros[1])) {
            return Optional.empty();
        }
        return Optional.of(most == zeros[0] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
    }

    private static boolean isMostlyUtf8(InputStream source) throws IOException {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ReadableByteChannel channel = Channels.newChannel(source);
        ByteBuffer bytes = ByteBuffer.allocate(SAMPLE_BYTES);
        CharBuffer text = CharBuffer.allocate(SAMPLE_BYTES);
        long soundLessBroken = 0;
        for (boolean ended = false; !ended; bytes.compact()) {
            ended = channel.read(bytes) < 0;
            CoderResult result = decoder.decode(bytes.flip(), text.clear(), ended);
            for (; result.isError(); result = decoder.decode(bytes, text, ended)) {
                bytes.position(bytes.position() + result.length());
                soundLessBroken--;
            }
            for (int index = 0; index < text.position(); index++) {
                soundLessBroken += text.get(index) > Byte.MAX_VALUE ? 1 : 0;
            }
        }
        return soundLessBroken >= 0;
    }
}
