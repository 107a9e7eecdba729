package dev.plinth.query.formats.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import java.util.List;

/**
 * One row of a file.
 *
 * @param line where it begins, from 1
 * @param cells an empty cell is a null node; a key that a JSON record leaves out is a missing node
 */
public record FileRow(long line, List<JsonNode> cells) {
    /** The most columns that a file may have. */
    static final int MOST_CELLS = 16_384;

    public JsonNode cell(int index) {
        return index < cells.size() ? cells.get(index) : MissingNode.getInstance();
    }

    /** The same refusal, naming the line. */
    public static PlinthException locate(PlinthException refusal, long line) {
        return refusal.at("Line " + line).with("line", line);
    }

    /** The same refusal, naming the line and the column at {@code index}. */
    public static PlinthException locate(PlinthException refusal, long line, int index, String header) {
        String name = header.isEmpty() ? "" : " (" + Json.excerpt(TextNode.valueOf(header)) + ")";
        return refusal.at("Line " + line + ", column " + (index + 1) + name)
                .with("line", line)
                .with("column", index + 1);
    }

    /** Whether the cell holds more than white space. */
    public static boolean isFilled(JsonNode cell) {
        return cell.isTextual() ? !cell.textValue().isBlank() : !cell.isNull() && !cell.isMissingNode();
    }

    boolean isBlank() {
        for (JsonNode cell : cells) {
            if (isFilled(cell)) {
                return false;
            }
        }
        return true;
    }

    List<JsonNode> filled() {
        return cells.stream().filter(FileRow::isFilled).toList();
    }
}
