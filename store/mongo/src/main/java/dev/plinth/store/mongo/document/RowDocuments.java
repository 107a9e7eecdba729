package dev.plinth.store.mongo.document;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Identifiers;
import dev.plinth.core.value.TextFolding;
import dev.plinth.core.value.Values;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.write.Row;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Rows as documents. A null is an absent field, so a new nullable column costs nothing and unique indexes can skip it. */
public final class RowDocuments {
    private RowDocuments() {}

    /** A new document with the given cells, and with defaults for the other columns. */
    public static Document of(List<Column> all, List<Column> given, Object[] cells, Instant now) {
        Document document = new Document(MongoNames.ID, new ObjectId());
        for (int index = 0; index < given.size(); index++) {
            put(document, given.get(index), cells[index]);
        }
        if (all.size() > given.size()) {
            Set<String> named = given.stream().map(Column::name).collect(Collectors.toSet());
            all.stream()
                    .filter(column -> !named.contains(column.name()))
                    .forEach(column -> put(document, column, defaultOf(column, now)));
        }
        return document;
    }

    public static Row read(Table table, Document document) {
        return new Row(
                table,
                table.columns().stream().map(column -> get(document, column)).toArray());
    }

    public static @Nullable Object get(Document document, Column column) {
        return MongoTypes.decode(column, document.get(MongoNames.field(column)));
    }

    /** MongoDB cannot fold text, so a value that is not all ASCII is kept a second time, folded, for matching. */
    public static void put(Document document, Column column, @Nullable Object value) {
        String field = MongoNames.field(column);
        remove(document, field);
        if (value == null || (value instanceof JsonNode json && json.isNull())) {
            return;
        }
        document.put(field, MongoTypes.encode(column, value));
        if (value instanceof String text && !isAscii(text)) {
            document.put(MongoNames.folded(field), TextFolding.fold(text));
        } else if (value instanceof JsonNode json && column.kind() == ValueKind.JSON && !isAscii(json)) {
            document.put(MongoNames.folded(field), JsonValues.encode(json, TextFolding::fold));
        }
    }

    public static void remove(Document document, String field) {
        document.remove(field);
        document.remove(MongoNames.folded(field));
    }

    public static void rename(Document document, String from, String to) {
        Map.of(from, to, MongoNames.folded(from), MongoNames.folded(to)).forEach((old, name) -> {
            Object value = document.remove(old);
            if (value != null) {
                document.put(name, value);
            }
        });
    }

    public static void requireComplete(Document document, List<Column> columns) {
        for (Column column : columns) {
            if (!column.nullable() && !document.containsKey(MongoNames.field(column))) {
                throw StoreErrors.required(column.name());
            }
        }
    }

    /** Null for a counted column. */
    public static @Nullable Object defaultOf(Column column, Instant now) {
        if (column.encrypted() || column.countedByStore()) {
            return null;
        }
        return switch (column.origin()) {
            case GIVEN -> Values.defaultOf(column, now);
            case GENERATED -> column.kind() == ValueKind.UUID ? Identifiers.uuid(now) : Identifiers.text();
            case CREATION_TIME, UPDATE_TIME -> now.truncatedTo(ChronoUnit.MILLIS);
        };
    }

    private static boolean isAscii(String text) {
        return text.chars().allMatch(letter -> letter < 0x80);
    }

    private static boolean isAscii(JsonNode json) {
        return json.isTextual() ? isAscii(json.textValue()) : json.valueStream().allMatch(RowDocuments::isAscii);
    }
}
