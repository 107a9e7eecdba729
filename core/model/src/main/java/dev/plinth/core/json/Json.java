package dev.plinth.core.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The one JSON configuration. A number goes from text to {@link BigDecimal} and back, never through a double. */
public final class Json {
    /** Ignores unknown keys when it binds a record, so that a newer peer may add some. */
    public static final ObjectMapper MAPPER = mapper(StreamReadConstraints.DEFAULT_MAX_DEPTH);

    private static final int LARGE = 1 << 20;
    private static final Map<Integer, ObjectMapper> BY_DEPTH = new ConcurrentHashMap<>();

    private Json() {}

    /** Writes one JSON value. */
    @FunctionalInterface
    public interface Content {
        void writeTo(JsonGenerator out) throws IOException;
    }

    public static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    public static ArrayNode array() {
        return MAPPER.createArrayNode();
    }

    /** Leaves the object as it is when the value is null. */
    public static void putIfGiven(ObjectNode object, String key, @Nullable Object value) {
        if (value != null) {
            object.set(key, tree(value));
        }
    }

    public static JsonNode tree(Object value) {
        return MAPPER.valueToTree(value);
    }

    /** Parses what a user sent, refusing with the line and column of the first mistake. */
    public static JsonNode parseInput(byte[] input, int maxDepth) {
        try {
            return BY_DEPTH.computeIfAbsent(maxDepth, Json::mapper).readTree(input);
        } catch (StreamConstraintsException tooLarge) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    tooLarge.getOriginalMessage().contains("nesting")
                            ? "The JSON is nested deeper than " + maxDepth + " levels (MAX_JSON_DEPTH)."
                            : "The JSON holds a number or a key that is too long.");
        } catch (JsonProcessingException malformed) {
            throw malformed(malformed);
        } catch (IOException | NumberFormatException unreadable) {
            throw ErrorCode.INVALID_REQUEST.because("The JSON cannot be read: " + unreadable.getMessage());
        }
    }

    public static JsonNode parseInput(String input, int maxDepth) {
        return parseInput(input.getBytes(UTF_8), maxDepth);
    }

    /** Reads what Plinth itself wrote. */
    public static <T> T read(byte[] json, Class<T> type) {
        try {
            return MAPPER.readValue(json, type);
        } catch (IOException corrupt) {
            throw new UncheckedIOException(corrupt);
        }
    }

    public static JsonNode read(String json) {
        try {
            return MAPPER.readValue(json, JsonNode.class);
        } catch (IOException corrupt) {
            throw new UncheckedIOException(corrupt);
        }
    }

    public static byte[] bytes(Object value) {
        return render(out -> MAPPER.writeValue(out, value));
    }

    public static byte[] render(Content content) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
        write(content, bytes);
        return bytes.toByteArray();
    }

    /** A refusal that the stream throws comes out as it is, and nothing more is written after it. */
    public static void write(Content content, OutputStream stream) {
        try {
            JsonGenerator out = MAPPER.createGenerator(stream);
            content.writeTo(out);
            out.close();
        } catch (IOException unwritable) {
            throw unwritable.getCause() instanceof RuntimeException thrown
                    ? thrown
                    : new UncheckedIOException(unwritable);
        }
    }

    /** Writes a value that is JSON already, in UTF-8, without a copy of it. For the generator of a {@link Content}. */
    public static void writeRendered(byte[] json, JsonGenerator out) throws IOException {
        out.writeRawValue("");
        out.flush();
        ((OutputStream) out.getOutputTarget()).write(json);
    }

    /** What is expected to be large is written twice, first to learn its size, so that no buffer has to grow. */
    public static byte[] render(long expectedBytes, Content content) {
        if (expectedBytes < LARGE) {
            return render(content);
        }
        ExactBytes bytes = new ExactBytes();
        write(content, bytes);
        bytes.allocate();
        write(content, bytes);
        return bytes.array();
    }

    /** A value as a message quotes it: short, whatever its size. */
    public static String excerpt(JsonNode value) {
        String text = value.toString();
        String start = text.length() <= 60 ? text : text.substring(0, text.offsetByCodePoints(0, 28)) + "…";
        // Half of a surrogate pair has no form in UTF-8, so it is shown as its escape.
        return start.codePoints()
                .mapToObj(point -> Character.getType(point) == Character.SURROGATE
                        ? "\\u" + Integer.toHexString(point)
                        : Character.toString(point))
                .collect(Collectors.joining());
    }

    private static PlinthException malformed(JsonProcessingException cause) {
        JsonLocation at = cause.getLocation();
        String place = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
        String reason = cause.getOriginalMessage()
                .replaceFirst(
                        "(?s)\\s*(\\(start marker|\\(for \\w+ starting|found after value|: enable `|: maybe a ).*", "");
        return ErrorCode.INVALID_REQUEST.because("Malformed JSON" + place + ": " + reason + ".");
    }

    private static ObjectMapper mapper(int maxDepth) {
        JsonFactory factory = JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(maxDepth)
                        .maxStringLength(Integer.MAX_VALUE)
                        .maxNumberLength(2_100)
                        .build())
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .enable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
                .build();
        return JsonMapper.builder(factory)
                .addModule(new JavaTimeModule())
                .annotationIntrospector(new SealedSubtypes())
                .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS, SerializationFeature.FAIL_ON_EMPTY_BEANS)
                .defaultPropertyInclusion(
                        JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
                .build();
    }
}
