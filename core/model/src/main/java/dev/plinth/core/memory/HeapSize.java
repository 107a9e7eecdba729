package dev.plinth.core.memory;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Estimates the heap that values take, in bytes. Many small values weigh far more than their text. */
public final class HeapSize {
    /** A node of parsed JSON, with its entry in the array or object that holds it. */
    public static final int JSON_VALUE = 64;

    /** For one page of work that goes through many rows or events. A page ends with the item that passes it. */
    public static final long PAGE = Math.min(shareOfHeap(1.0 / 128), 8L << 20);

    private static final int OBJECT = 24;
    private static final int STRING = 48;
    private static final int REFERENCE = 4;
    private static final int SHORT_TEXT = 64;

    private HeapSize() {}

    /** That part of the most heap that this process may have. */
    public static long shareOfHeap(double share) {
        return (long) (Runtime.getRuntime().maxMemory() * share);
    }

    /** Of a cell, a row of cells, or JSON. */
    public static long of(@Nullable Object value) {
        return switch (value) {
            case null -> 0;
            case String text -> ofText(text);
            case JsonNode json -> ofJson(json);
            case Object[] cells -> ofCells(cells);
            case byte[] bytes -> OBJECT + (long) bytes.length;
            case float[] vector -> OBJECT + (long) Float.BYTES * vector.length;
            case BigDecimal number -> 2L * STRING + number.precision() / 2;
            case Map<?, ?> map ->
                (long) JSON_VALUE * map.size() + ofCells(map.values().toArray());
            case Collection<?> items -> OBJECT + ofCells(items.toArray());
            default -> OBJECT;
        };
    }

    /** Of an array of references, without what they refer to. */
    public static long ofArray(int length) {
        return OBJECT + (long) REFERENCE * length;
    }

    /** What JSON will take once it is parsed. */
    public static long ofParsed(String json) {
        return ofText(json) + JSON_VALUE * countValues(json.length(), json::charAt);
    }

    /** The same, for JSON in UTF-8. */
    public static long ofParsed(byte[] json) {
        return json.length + JSON_VALUE * countValues(json.length, index -> json[index]);
    }

    /** A key counts as a value. An object or array counts as two, of which a comma before it is one. */
    private static long countValues(int length, IntUnaryOperator characterAt) {
        long values = 1;
        boolean inString = false;
        int previous = 0;
        for (int index = 0; index < length; index++) {
            int next = characterAt.applyAsInt(index);
            if (next == '"') {
                inString = !inString;
            } else if (inString) {
                index += next == '\\' ? 1 : 0;
            } else if (next == ',' || next == ':') {
                values++;
            } else if (next == '{' || next == '[') {
                values += previous == ',' ? 1 : 2;
            }
            previous = next == ' ' ? previous : next;
        }
        return values;
    }

    private static long ofCells(@Nullable Object[] cells) {
        long bytes = ofArray(cells.length);
        for (Object cell : cells) {
            bytes += of(cell);
        }
        return bytes;
    }

    /** Java keeps a text in one byte for each character, unless any is beyond Latin-1. */
    private static long ofText(String text) {
        if (text.length() > SHORT_TEXT) {
            for (int index = 0; index < text.length(); index++) {
                if (text.charAt(index) > 0xFF) {
                    return STRING + 2L * text.length();
                }
            }
        }
        return STRING + (long) text.length();
    }

    private static long ofJson(JsonNode json) {
        long bytes = json.isContainerNode() ? 2 * JSON_VALUE : JSON_VALUE;
        if (json.isObject()) {
            for (Map.Entry<String, JsonNode> field : json.properties()) {
                bytes += ofText(field.getKey()) + ofJson(field.getValue());
            }
        } else if (json.isArray()) {
            for (JsonNode item : json) {
                bytes += ofJson(item);
            }
        } else if (json.isTextual()) {
            bytes += ofText(json.textValue());
        }
        return bytes;
    }
}
