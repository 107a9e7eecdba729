package dev.plinth.query.formats.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A file of little-endian 32-bit floats, read as one column. In {@code .fvecs} each vector follows its own length;
 * {@code .fbin} begins with the number of vectors and their length. A refusal's line is the number of the vector.
 *
 * @param lengthOnEach whether it is {@code .fvecs}
 */
public record VectorFile(Path path, String field, int dimensions, long vectors, boolean lengthOnEach)
        implements TabularFile {
    private static final int WORD = Float.BYTES;
    private static final int WORDS_SEEN = 4_096;
    private static final int MOST_DIMENSIONS = 1_000_000;

    /** Every vector of a file that must be one or the other. */
    public static List<float[]> readAll(Path path) {
        List<float[]> vectors = new ArrayList<>();
        detect(path, path.toString().replaceFirst(".*\\.", ""), "")
                .orElseThrow(
                        () -> ErrorCode.INVALID_FILE.because(path + " is no .fvecs or .fbin file of 32-bit floats."))
                .read(row -> vectors.add(Json.MAPPER.convertValue(row.cells().getFirst(), float[].class)));
        if (vectors.isEmpty()) {
            throw ErrorCode.INVALID_FILE.because(path + " holds no vectors.");
        }
        return vectors;
    }

    /** Empty when the file is neither, and was not said to be. One that is cut short is refused. */
    static Optional<TabularFile> detect(Path path, String mediaType, String field) {
        long size = path.toFile().length();
        int[] words = firstWords(path);
        boolean saidFvecs = mediaType.contains("fvecs");
        boolean saidFbin = mediaType.contains("fbin");
        if (!saidFvecs && !saidFbin && !mayBeFloats(words)) {
            return Optional.empty();
        }
        boolean startsAsFvecs = !saidFbin && words.length > 1 && isLength(words[0]);
        boolean startsAsFbin = !saidFvecs && words.length > 1 && words[0] >= 0 && isLength(words[1]);
        if (startsAsFbin && size == WORD * (2 + (long) words[0] * words[1])) {
            return Optional.of(new VectorFile(path, field, words[1], words[0], false));
        }
        if (startsAsFvecs && size % (WORD * (words[0] + 1L)) == 0) {
            return Optional.of(new VectorFile(path, field, words[0], size / (WORD * (words[0] + 1L)), true));
        }
        String fault = startsAsFbin
                ? "its header promises " + words[0] + " vectors of " + words[1] + " dimensions"
                : startsAsFvecs
                        ? "its first vector has " + words[0] + " dimensions"
                        : "it does not begin with a length";
        throw ErrorCode.INVALID_FILE.because(
                "This is no whole .fvecs or .fbin file of 32-bit floats: " + fault + ", and it has " + size
                        + " bytes. Was it cut short, or are its numbers of another width, such as NumPy's float64?");
    }

    @Override
    public List<String> headers() {
        return List.of(field);
    }

    @Override
    public Typing typing() {
        return Typing.TYPED;
    }

    @Override
    public void read(Consumer<FileRow> rows) {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(path))) {
            in.skipNBytes(lengthOnEach ? 0 : 2 * WORD);
            for (long number = 1; number <= vectors; number++) {
                ByteBuffer bytes = ByteBuffer.wrap(in.readNBytes(WORD * (dimensions + (lengthOnEach ? 1 : 0))))
                        .order(ByteOrder.LITTLE_ENDIAN);
                if (lengthOnEach && bytes.getInt() != dimensions) {
                    throw FileRow.locate(
                            ErrorCode.INVALID_FILE.because(
                                    "This vector does not have the " + dimensions + " dimensions of the first."),
                            number);
                }
                rows.accept(new FileRow(number, List.of(vector(bytes, number))));
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    /** Whole numbers, as in {@code .ivecs}, read as floats too small for any model to have given them. */
    private static JsonNode vector(ByteBuffer bytes, long number) {
        ArrayNode vector = Json.MAPPER.getNodeFactory().arrayNode(bytes.remaining() / WORD);
        float largest = 0;
        while (bytes.hasRemaining()) {
            float component = bytes.getFloat();
            largest = Math.max(largest, Math.abs(component));
            vector.add(component);
        }
        if (!Float.isFinite(largest) || (largest > 0 && largest < Float.MIN_NORMAL)) {
            throw FileRow.locate(
                    ErrorCode.INVALID_FILE.because(
                            "This vector holds NaN, an infinity, or numbers that are not 32-bit floats."),
                    number);
        }
        return vector;
    }

    /** No text begins with so small a number, except in UTF-32, whose every word is a code point. */
    private static boolean mayBeFloats(int[] words) {
        return words.length > 2
                && (isLength(words[0]) || (words[0] > 0 && words[1] > 0 && words[1] <= Character.MAX_VALUE))
                && Arrays.stream(words).anyMatch(word -> !Character.isValidCodePoint(word))
                && Arrays.stream(words).anyMatch(word -> !Character.isValidCodePoint(Integer.reverseBytes(word)));
    }

    private static boolean isLength(int word) {
        return word > 0 && word <= MOST_DIMENSIONS;
    }

    private static int[] firstWords(Path path) {
        try (InputStream in = Files.newInputStream(path)) {
            byte[] bytes = in.readNBytes(WORD * WORDS_SEEN);
            int[] words = new int[bytes.length / WORD];
            ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().get(words);
            return words;
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
