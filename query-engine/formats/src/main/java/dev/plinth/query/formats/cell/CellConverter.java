package dev.plinth.query.formats.cell;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.settings.Limits;
import dev.plinth.query.formats.read.SheetText;
import dev.plinth.query.formats.read.TabularFile;
import dev.plinth.query.formats.read.Warnings;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * Turns one column's cells into values as the API takes them. It only respells: a cell that it cannot make out goes
 * on as it is, to be refused by the same validation as any other write.
 */
public final class CellConverter {
    private static final MathContext SPREADSHEET_PRECISION = new MathContext(SheetText.EXACT_DIGITS);
    private static final int LONGEST_PLAIN_NUMBER = 1_000;

    private final Column column;
    private final Conventions conventions;
    private final Limits limits;
    private final Warnings warnings;
    private final boolean typed;

    public CellConverter(Column column, Conventions conventions, Limits limits, Warnings warnings) {
        this.column = column;
        this.conventions = conventions;
        this.limits = limits;
        this.warnings = warnings;
        this.typed = conventions.typing() == TabularFile.Typing.TYPED;
    }

    /** A missing node when the column should get what it gets by default. */
    public JsonNode convert(JsonNode cell) {
        JsonNode value = respell(cell);
        if (!value.isNull()) {
            return value;
        }
        if (column.origin() != Column.Origin.GIVEN) {
            return MissingNode.getInstance();
        }
        if (typed || column.nullable()) {
            return value;
        }
        return column.defaultValue() != null ? MissingNode.getInstance() : value;
    }

    /** For a cell that lists values of the column, as that of a many-to-many relation does. */
    public JsonNode convertList(JsonNode cell) {
        if (cell.isMissingNode()) {
            return cell;
        }
        ArrayNode values = Json.array();
        list(cell).forEach(item -> values.add(respell(item)));
        return values;
    }

    private JsonNode respell(JsonNode cell) {
        if (column.kind() == ValueKind.TEXT) {
            return text(cell);
        }
        if (cell.isDouble() && column.kind() != ValueKind.FLOAT) {
            return DecimalNode.valueOf(
                    cell.decimalValue().round(SPREADSHEET_PRECISION).stripTrailingZeros());
        }
        if (!cell.isTextual() || (typed && column.kind() == ValueKind.JSON)) {
            return cell;
        }
        String text = CellText.tidy(cell.textValue());
        if (CellText.meansNoValue(text)) {
            if (!text.isEmpty()) {
                warnings.add("In " + column.name() + ", " + cell + " was read as no value.");
            }
            return NullNode.getInstance();
        }
        return switch (column.kind()) {
            case INTEGER, FLOAT, DECIMAL -> orCell(conventions.number(text), cell);
            case DATE, INSTANT -> orCell(conventions.date(text), cell);
            case BOOLEAN ->
                CellText.truth(text).<JsonNode>map(BooleanNode::valueOf).orElse(cell);
            case TEXT, UUID -> TextNode.valueOf(text);
            case CHOICES -> list(cell);
            case JSON, VECTOR -> Json.parseInput(cell.textValue(), limits.jsonDepth());
        };
    }

    private JsonNode text(JsonNode cell) {
        if (cell.isNumber() && Math.abs((long) cell.decimalValue().scale()) < LONGEST_PLAIN_NUMBER) {
            return TextNode.valueOf(cell.decimalValue().toPlainString());
        }
        if (cell.isBoolean()) {
            return TextNode.valueOf(cell.asText());
        }
        List<String> choices = column.options().choices();
        if (choices == null || !cell.isTextual() || choices.contains(cell.textValue())) {
            return cell;
        }
        String tidy = CellText.tidy(cell.textValue());
        List<String> alike = choices.stream().filter(tidy::equalsIgnoreCase).toList();
        if (alike.size() == 1) {
            return TextNode.valueOf(alike.getFirst());
        }
        return tidy.isEmpty() ? NullNode.getInstance() : cell;
    }

    /** A JSON array, or items between commas or semicolons. */
    private JsonNode list(JsonNode cell) {
        if (cell.isArray()) {
            return cell;
        }
        if (!cell.isTextual()) {
            return cell.isNull() ? Json.array() : Json.array().add(cell);
        }
        if (cell.textValue().stripLeading().startsWith("[")) {
            return Json.parseInput(cell.textValue(), limits.jsonDepth());
        }
        ArrayNode items = Json.array();
        Arrays.stream(cell.textValue().split("[,;]"))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .forEach(items::add);
        return items;
    }

    private static JsonNode orCell(Optional<String> respelled, JsonNode cell) {
        return respelled.<JsonNode>map(TextNode::valueOf).orElse(cell);
    }
}
