package dev.plinth.query.formats.read;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** JSON Lines, an array of records, or such an array inside an envelope like that of a list response. */
final class JsonRecords implements TabularFile {
    private static final Set<String> ENVELOPE_KEYS = Set.of("items", "data", "records", "rows", "results");
    private static final ObjectReader VALUES =
            Json.MAPPER.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private final TextFile file;
    private final JsonFactory parsers;
    private final Map<String, Integer> positions = new LinkedHashMap<>();
    private final Optional<String> envelopeKey;

    @FunctionalInterface
    private interface Reading<T> {
        T from(JsonParser parser, CheckedText text) throws IOException;
    }

    JsonRecords(TextFile file, FileOpener opener) {
        this.file = file;
        this.parsers = JsonFactory.builder()
                .streamReadConstraints(Json.MAPPER
                        .getFactory()
                        .streamReadConstraints()
                        .rebuild()
                        .maxNestingDepth(opener.limits().jsonDepth() + 2)
                        .build())
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .enable(
                        JsonReadFeature.ALLOW_JAVA_COMMENTS,
                        JsonReadFeature.ALLOW_YAML_COMMENTS,
                        JsonReadFeature.ALLOW_TRAILING_COMMA)
                .build();
        this.envelopeKey = opener.mediaType().contains("ndjson")
                ? Optional.empty()
                : parse((parser, text) -> findEnvelope(parser, text, opener.isField()));
    }

    @Override
    public List<String> headers() {
        return List.copyOf(positions.keySet());
    }

    @Override
    public Typing typing() {
        return Typing.TYPED;
    }

    @Override
    public void read(Consumer<FileRow> rows) {
        parse((parser, text) -> {
            if (envelopeKey.isPresent()) {
                enter(envelopeKey.get(), parser, text);
                readArray(parser, text, rows);
            }
            while (envelopeKey.isEmpty() && parser.nextToken() != null) {
                if (parser.isExpectedStartArrayToken()) {
                    readArray(parser, text, rows);
                } else {
                    rows.accept(record(parser, text));
                }
            }
            return Nothing.NOTHING;
        });
    }

    private void readArray(JsonParser parser, CheckedText text, Consumer<FileRow> rows) throws IOException {
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            rows.accept(record(parser, text));
        }
    }

    private FileRow record(JsonParser parser, CheckedText text) throws IOException {
        int line = parser.currentTokenLocation().getLineNr();
        text.beginRow(line);
        if (!parser.isExpectedStartObjectToken()) {
            throw FileRow.locate(ErrorCode.INVALID_FILE.because("Each record must be a JSON object."), line);
        }
        JsonNode record = VALUES.readTree(parser);
        record.fieldNames().forEachRemaining(key -> positions.putIfAbsent(key, positions.size()));
        if (positions.size() > FileRow.MOST_CELLS) {
            throw FileRow.locate(
                    ErrorCode.LIMIT_EXCEEDED.because(
                            "The records have more than " + FileRow.MOST_CELLS + " different keys."),
                    line);
        }
        return new FileRow(line, positions.keySet().stream().map(record::path).toList());
    }

    /** The key of the records, when the file is one object that wraps them and is not itself a record. */
    private static Optional<String> findEnvelope(JsonParser parser, CheckedText text, Predicate<String> isField)
            throws IOException {
        if (parser.nextToken() != JsonToken.START_OBJECT) {
            return Optional.empty();
        }
        String found = null;
        int keys = 0;
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            keys++;
            if (parser.nextToken() == JsonToken.START_ARRAY
                    && !isField.test(key)
                    && (found == null || ENVELOPE_KEYS.contains(key))) {
                found = key;
            }
            skip(parser, text);
        }
        boolean wraps = found != null && (keys == 1 || ENVELOPE_KEYS.contains(found)) && parser.nextToken() == null;
        return wraps ? Optional.ofNullable(found) : Optional.empty();
    }

    private static void enter(String key, JsonParser parser, CheckedText text) throws IOException {
        parser.nextToken();
        while (!key.equals(parser.nextFieldName())) {
            parser.nextToken();
            skip(parser, text);
        }
        parser.nextToken();
    }

    /** Passes over a value. Each item of an array counts as a row, so that the array may be of any length. */
    private static void skip(JsonParser parser, CheckedText text) throws IOException {
        if (!parser.isExpectedStartArrayToken()) {
            parser.skipChildren();
            return;
        }
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            text.beginRow(parser.currentTokenLocation().getLineNr());
            parser.skipChildren();
        }
    }

    private <T> T parse(Reading<T> reading) {
        try (CheckedText text = file.open();
                JsonParser parser = parsers.createParser(text)) {
            try {
                return reading.from(parser, text);
            } catch (JsonProcessingException malformed) {
                throw malformed(
                        malformed.getOriginalMessage(),
                        requireNonNullElse(malformed.getLocation(), parser.currentLocation()));
            } catch (NumberFormatException outOfRange) {
                throw malformed("a number is out of range", parser.currentLocation());
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    private static PlinthException malformed(String reason, JsonLocation at) {
        String plain =
                reason.replaceFirst("(?s)\\s*(\\(start marker|\\(for \\w+ starting|: enable `).*|, from `[^`]*`", "");
        return FileRow.locate(
                ErrorCode.INVALID_FILE.because("Malformed JSON: " + plain + "."),
                at.getLineNr(),
                at.getColumnNr() - 1,
                "");
    }
}
