package dev.plinth.core.value;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A record's key, read from the text that names it. The parts of a composite key are joined by commas, as in {@code
 * Bolt,2024}, or are a JSON array, as in {@code ["Doe, J","x"]}. A single key is its own text, but those that a URL
 * cannot hold may be an array too: {@code [".."]}.
 *
 * <p>Where parts hold commas, joined text can be split in several ways. It then stands for the key whose last part has
 * them all, and is ambiguous if a record has one of the others.
 *
 * @param rivals the other keys that the text could be read as
 */
public record RecordId(Table table, String text, List<Object> key, List<List<Object>> rivals) {
    /** Stands for a comma that a URL has marked as a separator. No key holds this character. */
    public static final String SEPARATOR = "\0";

    private static final Set<String> LOST_IN_URLS = Set.of("", ".", "..");
    private static final int MOST_SPLITS = 1_000;
    private static final int MOST_CHARACTERS_TRIED = 1 << 20;

    /** Empty when the text is no possible key of the table. */
    public static Optional<RecordId> parse(Table table, String given) {
        String text = given.replace(SEPARATOR, ",");
        Optional<List<Object>> marked =
                given.contains(SEPARATOR) ? typed(table, List.of(given.split(SEPARATOR, -1))) : Optional.empty();
        Optional<List<Object>> joined =
                marked.or(() -> typed(table, List.of(text.split(",", table.key().size()))));
        Optional<List<Object>> listed = asArray(table, text);
        if (listed.isPresent()) {
            return Optional.of(
                    new RecordId(table, text, listed.get(), joined.stream().toList()));
        }
        if (table.key().size() == 1 || marked.isPresent()) {
            return joined.map(key -> new RecordId(table, text, key, List.of()));
        }
        List<List<Object>> readings = readings(table, text).orElseThrow(() -> ambiguous(table, text, List.of()));
        if (joined.isEmpty() && readings.size() > 1) {
            throw ambiguous(table, text, readings);
        }
        return readings.stream()
                .findFirst()
                .map(key -> new RecordId(table, text, key, readings.subList(1, readings.size())));
    }

    /** The id of the key with these parts: joined, unless that could be read as another key. */
    public static String write(Table table, List<String> parts) {
        String joined = String.join(",", parts);
        boolean plain = asArray(table, joined).isEmpty()
                && (parts.size() == 1
                        || readings(table, joined)
                                .filter(all -> all.size() <= 1)
                                .isPresent());
        return plain ? joined : Json.tree(parts).toString();
    }

    /** The text of an id that JSON gives as a string, a number or an array of parts. Empty for anything else. */
    public static Optional<String> textOf(JsonNode id) {
        if (!id.isArray()) {
            return id.isTextual() || id.isNumber() ? Optional.of(id.asText()) : Optional.empty();
        }
        if (id.isEmpty() || id.valueStream().anyMatch(part -> part.isContainerNode() || part.isNull())) {
            return Optional.empty();
        }
        List<String> parts = id.valueStream().map(JsonNode::asText).toList();
        return Optional.of(
                parts.size() == 1 ? parts.getFirst() : Json.tree(parts).toString());
    }

    /** The refusal for when a record has one of the rivals. */
    public PlinthException ambiguous() {
        return ambiguous(
                table, text, Stream.concat(Stream.of(key), rivals.stream()).toList());
    }

    private static PlinthException ambiguous(Table table, String text, List<List<Object>> readings) {
        String examples = readings.stream()
                .limit(3)
                .map(key ->
                        Json.excerpt(Json.tree(key.stream().map(String::valueOf).toList())))
                .collect(joining(" or "));
        return ErrorCode.INVALID_REQUEST.because("The id " + Json.excerpt(TextNode.valueOf(text))
                + " is ambiguous in " + table.name() + ". Write it as a JSON array of its parts"
                + (examples.isEmpty() ? "" : ": " + examples)
                + ". In a URL you may instead write each comma inside a part as %2C, and each between parts as it is.");
    }

    private static Optional<List<Object>> asArray(Table table, String text) {
        if (!text.startsWith("[")) {
            return Optional.empty();
        }
        JsonNode array;
        try {
            array = Json.parseInput(text, 1);
        } catch (PlinthException notJson) {
            return Optional.empty();
        }
        List<Column> columns = table.key();
        List<String> parts = array.valueStream().map(JsonNode::asText).toList();
        // As few texts as possible count as arrays, since each is also the joined form of some key.
        boolean fits = parts.size() == columns.size()
                && IntStream.range(0, parts.size())
                        .allMatch(index -> array.get(index).isTextual()
                                || columns.get(index).kind() != ValueKind.TEXT)
                && (parts.size() > 1
                        || LOST_IN_URLS.contains(parts.getFirst())
                        || asArray(table, parts.getFirst()).isPresent());
        return fits ? typed(table, parts) : Optional.empty();
    }

    /** Every key that joined text can be split into, those with the shortest first parts first. Empty if too many. */
    private static Optional<List<List<Object>>> readings(Table table, String text) {
        int most = Math.clamp(MOST_CHARACTERS_TRIED / Math.max(1, text.length()), 1, MOST_SPLITS);
        List<List<String>> splits = List.of(List.of(text));
        for (Column column : table.key().subList(0, table.key().size() - 1)) {
            List<List<String>> longer = new ArrayList<>();
            for (List<String> split : splits) {
                String rest = split.getLast();
                int comma = rest.indexOf(',');
                while (comma >= 0) {
                    if (longer.size() == most) {
                        return Optional.empty();
                    }
                    List<String> parts = new ArrayList<>(split.subList(0, split.size() - 1));
                    parts.add(rest.substring(0, comma));
                    parts.add(rest.substring(comma + 1));
                    longer.add(parts);
                    comma = column.kind() == ValueKind.TEXT ? rest.indexOf(',', comma + 1) : -1;
                }
            }
            splits = longer;
        }
        return Optional.of(
                splits.stream().flatMap(parts -> typed(table, parts).stream()).toList());
    }

    private static Optional<List<Object>> typed(Table table, List<String> parts) {
        List<Column> columns = table.key();
        if (parts.size() != columns.size()) {
            return Optional.empty();
        }
        List<Object> key = new ArrayList<>(columns.size());
        for (int index = 0; index < parts.size(); index++) {
            Values.tryToCompare(columns.get(index), TextNode.valueOf(parts.get(index)))
                    .ifPresent(key::add);
        }
        return key.size() == columns.size() ? Optional.of(key) : Optional.empty();
    }
}
