package dev.plinth.store.mongo.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/**
 * Users' JSON as BSON. Keys are escaped, so that none is an operator or a path, and sorted as PostgreSQL sorts them, so
 * that equal objects are equal documents.
 */
public final class JsonValues {
    /** Holds the text of a number that has too many digits for any BSON type. */
    private static final String LONG_NUMBER = "%number";

    private static final Comparator<String> KEY_ORDER = Comparator.<String>comparingInt(
                    key -> key.getBytes(UTF_8).length)
            .thenComparing((left, right) -> Values.compare(ValueKind.TEXT, left, right));

    private JsonValues() {}

    public static @Nullable Object encode(JsonNode json) {
        return encode(json, UnaryOperator.identity());
    }

    /** @param text what becomes of each string that is not a key */
    static @Nullable Object encode(JsonNode json, UnaryOperator<String> text) {
        return switch (json.getNodeType()) {
            case OBJECT -> {
                Document document = new Document();
                json.propertyStream()
                        .sorted(Map.Entry.comparingByKey(KEY_ORDER))
                        .forEach(entry ->
                                document.put(MongoNames.escape(entry.getKey()), encode(entry.getValue(), text)));
                yield document;
            }
            case ARRAY -> json.valueStream().map(item -> encode(item, text)).toList();
            case STRING -> text.apply(json.textValue());
            case BOOLEAN -> json.booleanValue();
            case NUMBER -> number(json);
            case NULL, MISSING, BINARY, POJO -> null;
        };
    }

    static JsonNode decode(@Nullable Object stored) {
        return switch (stored) {
            case null -> NullNode.getInstance();
            case Document number when number.containsKey(LONG_NUMBER) -> Json.read(number.getString(LONG_NUMBER));
            case Document document -> {
                ObjectNode object = Json.object();
                document.forEach((key, value) -> object.set(MongoNames.unescape(key), decode(value)));
                yield object;
            }
            case List<?> items ->
                Json.array().addAll(items.stream().map(JsonValues::decode).toList());
            case Boolean flag -> BooleanNode.valueOf(flag);
            case Number number -> Json.read(Decimals.read(number).toPlainString());
            default -> TextNode.valueOf(stored.toString());
        };
    }

    private static Object number(JsonNode json) {
        if (json.isIntegralNumber() && json.canConvertToLong()) {
            return json.longValue();
        }
        return Decimals.exactly(json.decimalValue())
                .map(Object.class::cast)
                .orElseGet(() -> new Document(LONG_NUMBER, json.decimalValue().toPlainString()));
    }
}
