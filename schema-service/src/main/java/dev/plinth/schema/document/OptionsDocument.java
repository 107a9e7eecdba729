package dev.plinth.schema.document;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** A column's {@code options}: a list of choices, or an object of constraints. */
public final class OptionsDocument {
    private static final int LONGEST_VARCHAR = 10_485_760;
    private static final int MOST_DIGITS = 1_000;

    private OptionsDocument() {}

    public static JsonNode write(ColumnOptions options) {
        if (options.vector() != null) {
            return ((ObjectNode) Json.tree(ColumnOptions.ofVector(options.dimensions(), null)))
                    .setAll(SearchDocument.writeVector(options.vector()));
        }
        return Json.tree(options.choices() != null ? options.choices() : options);
    }

    static ColumnOptions read(DocumentNode given, ColumnType type) {
        if (type.handler().hasChoices()) {
            return choices(given.json().isObject() ? given.get("values") : given);
        }
        if (given.isAbsent()) {
            return ColumnOptions.NONE;
        }
        Set<String> keys = type.handler().optionKeys();
        given.warnOfKeysBeyond(keys);
        DocumentNode input = given.replacedBy(given.object().deepCopy().retain(keys));
        if (type.kind() == ValueKind.VECTOR) {
            return SearchDocument.readVector(input);
        }
        Integer precision = input.get("precision").integerOrNull(1, MOST_DIGITS);
        BigDecimal min = input.get("min").numberOrNull();
        BigDecimal max = input.get("max").numberOrNull();
        if (min != null && max != null && min.compareTo(max) > 0) {
            throw input.mistake("min is above max");
        }
        return new ColumnOptions(
                null,
                input.get("length").integerOrNull(1, LONGEST_VARCHAR),
                precision,
                input.get("scale").integerOrNull(0, requireNonNullElse(precision, MOST_DIGITS)),
                min,
                max,
                pattern(input.get("pattern")),
                format(input.get("format")),
                null,
                null);
    }

    /** The options that still mean the same once a column has another type. */
    static JsonNode carriedOver(JsonNode options, ColumnType from, ColumnType to) {
        if (from.handler().hasChoices() || to.handler().hasChoices()) {
            return from.handler().hasChoices() && to.handler().hasChoices() ? options : NullNode.getInstance();
        }
        boolean related = from.kind() == to.kind()
                || (from.kind().isNumeric() && to.kind().isNumeric());
        return related && options instanceof ObjectNode object
                ? object.deepCopy()
                        .retain("min", "max", "pattern", "format")
                        .retain(to.handler().optionKeys())
                : NullNode.getInstance();
    }

    private static ColumnOptions choices(DocumentNode input) {
        List<String> choices = input.texts();
        if (choices.isEmpty() || Set.copyOf(choices).size() < choices.size()) {
            throw input.expected("a list of choices, each given once");
        }
        return new ColumnOptions(choices, null, null, null, null, null, null, null, null, null);
    }

    private static @Nullable String pattern(DocumentNode input) {
        try {
            return input.textOr("").isEmpty()
                    ? null
                    : Pattern.compile(input.text()).pattern();
        } catch (PatternSyntaxException malformed) {
            throw input.mistake("is no regular expression: " + malformed.getDescription());
        }
    }

    private static @Nullable String format(DocumentNode input) {
        if (!input.isAbsent() && !Set.of("email", "url").contains(input.text())) {
            throw input.expected("email or url");
        }
        return input.textOrNull();
    }
}
