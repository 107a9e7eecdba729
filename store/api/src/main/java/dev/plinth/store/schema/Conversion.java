package dev.plinth.store.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A column's change of type or constraints. Every value goes by way of its text, and must then be one that the API
 * would accept for the new column, so nothing is rounded or cut off. The text of a time is ISO 8601 in UTC, of a JSON
 * string its content, of a boolean that becomes a number 1 or 0, and of a vector its number of dimensions.
 */
public record Conversion(Column from, Column to) {
    private static final int DEEPEST_JSON = 500;
    private static final int LOWEST_PLAIN_EXPONENT = -4;
    private static final int HIGHEST_PLAIN_EXPONENT = 14;

    /** Whether no value at all can be converted, so that the column must be empty. */
    public boolean isImpossible() {
        return from.encrypted()
                || to.encrypted()
                || (from.kind() == ValueKind.VECTOR) != (to.kind() == ValueKind.VECTOR);
    }

    /** Whether a single choice becomes a list of one. */
    public boolean wrapsInList() {
        return from.kind() == ValueKind.TEXT && to.kind() == ValueKind.CHOICES;
    }

    public boolean accepts(String text) {
        if (isImpossible()) {
            return false;
        }
        if (to.kind() == ValueKind.VECTOR) {
            return to.options().dimensions() == null
                    || text.equals(to.options().dimensions().toString());
        }
        try {
            Object value = valueOf(text);
            // A store leaves text as it is, so it must already be in the form to which the new type would coerce it.
            return to.kind() != ValueKind.TEXT || text.equals(value);
        } catch (PlinthException unfit) {
            return false;
        }
    }

    /** What the new column holds for a text that it {@link #accepts}. Not for vectors, whose text is only a size. */
    private @Nullable Object valueOf(String text) {
        return Values.toStore(to, to.name(), asInput(text));
    }

    private JsonNode asInput(String text) {
        return switch (to.kind()) {
            case INTEGER, FLOAT, DECIMAL -> number(text);
            case BOOLEAN ->
                switch (text) {
                    case "true", "1" -> BooleanNode.TRUE;
                    case "false", "0" -> BooleanNode.FALSE;
                    default -> Json.array();
                };
            case CHOICES -> wrapsInList() ? Json.array().add(text) : Json.parseInput(text, DEEPEST_JSON);
            case JSON -> from.kind() == ValueKind.TEXT ? document(text) : TextNode.valueOf(text);
            case TEXT, UUID, DATE, INSTANT, VECTOR -> TextNode.valueOf(text);
        };
    }

    /** The text by way of which a value of the old column goes. */
    public String textOf(Object value) {
        return switch (value) {
            case Boolean flag when to.kind().isNumeric() -> flag ? "1" : "0";
            case BigDecimal number -> number.toPlainString();
            case Double number -> floatText(number);
            case Instant _ -> Values.toJson(from, value).asText();
            case JsonNode json when json.isTextual() && to.kind() != ValueKind.CHOICES -> json.textValue();
            case float[] vector -> Integer.toString(vector.length);
            default -> value.toString();
        };
    }

    /** What the new column holds for a value of the old one whose text it {@link #accepts}. */
    public @Nullable Object convert(Object value) {
        return to.kind() == ValueKind.JSON && from.kind() != ValueKind.TEXT
                ? Values.toJson(from, value)
                : valueOf(textOf(value));
    }

    /** As PostgreSQL writes it, since that converts its own values: 0.0001 and 1200, but 1e-05 and 1.5e+15. */
    private static String floatText(double number) {
        BigDecimal digits = BigDecimal.valueOf(number).stripTrailingZeros();
        int exponent = digits.precision() - digits.scale() - 1;
        return exponent >= LOWEST_PLAIN_EXPONENT && exponent <= HIGHEST_PLAIN_EXPONENT
                ? digits.toPlainString()
                : digits.scaleByPowerOfTen(-exponent).toPlainString() + String.format(Locale.ROOT, "e%+03d", exponent);
    }

    private static JsonNode number(String text) {
        JsonNode json = Json.parseInput(text, 1);
        return json.isNumber() ? json : Json.array();
    }

    private static JsonNode document(String text) {
        JsonNode json = Json.parseInput(text, DEEPEST_JSON);
        if (json.isMissingNode()) {
            throw ErrorCode.INVALID_VALUE.because("Empty text is not JSON.");
        }
        return json;
    }
}
