package dev.plinth.schema.document;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableDefinition.TimeToLive;
import dev.plinth.core.settings.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table as {@code snapshot.json} and {@code /api/table_definition} write it. Every other format is translated to this. */
public final class TableDocument {
    private static final Set<String> KEYS = Stream.concat(
                    RulesDocument.KEYS.stream(),
                    Stream.of(
                            "id",
                            "name",
                            "description",
                            "isSystem",
                            "isAdopted",
                            "columns",
                            "relations",
                            "uniques",
                            "indexes",
                            "isSingleRecord",
                            "views",
                            "ttl",
                            "triggers",
                            "search",
                            "warnings"))
            .collect(Collectors.toUnmodifiableSet());

    private TableDocument() {}

    /** Secret columns are left out. */
    public static ObjectNode write(Catalog catalog, TableDefinition table) {
        ObjectNode json = Json.object()
                .put("id", table.id())
                .put("name", table.name())
                .put("description", table.description())
                .put("isSystem", table.database().equals(Database.SYSTEM))
                .put("isAdopted", table.kind() == TableDefinition.Kind.ADOPTED)
                .put("isSingleRecord", table.singleRecord());
        json.putArray("columns")
                .addAll(table.columns().stream()
                        .filter(column -> column.audience() != Column.Audience.SYSTEM)
                        .map(ColumnDocument::write)
                        .toList());
        json.putArray("relations").addAll(RelationDocument.writeAll(catalog, table));
        ArrayNode uniques = json.putArray("uniques");
        ArrayNode indexes = json.putArray("indexes");
        table.indexes().forEach(index -> (index.unique() ? uniques : indexes).add(Json.tree(index.fields())));
        json.setAll(RulesDocument.write(table.rules()));
        json.set("views", ViewDocument.writeAll(table.views()));
        json.set("triggers", TriggerDocument.writeAll(table.triggers()));
        json.set("search", SearchDocument.writeKeywords(table.search()));
        return json.set("ttl", table.ttl() == null ? null : write(table.ttl()));
    }

    /** An index in its long form, which can carry a name. */
    public static ObjectNode write(Index index) {
        return Json.object().put("name", index.label()).set("fields", Json.tree(index.fields()));
    }

    public static List<String> indexFields(DocumentNode index) {
        DocumentNode fields = index.json().isObject() ? index.get("fields") : index;
        return fields.json().isTextual() ? List.of(fields.text()) : fields.texts();
    }

    public static void warnOfIdleKeys(DocumentNode table) {
        table.warnOfKeysBeyond(KEYS);
    }

    /** A bare duration counts from when the row was created. */
    public static @Nullable TimeToLive readTimeToLive(DocumentNode input, List<Column> columns) {
        if (input.isAbsent()) {
            return null;
        }
        if (input.json().isObject()) {
            input.warnOfKeysBeyond(Set.of("column", "after"));
            return new TimeToLive(
                    input.get("column").text(),
                    input.get("after").isAbsent() ? Duration.ZERO : duration(input.get("after")));
        }
        Column created = columns.stream()
                .filter(column -> column.origin() == Column.Origin.CREATION_TIME)
                .findFirst()
                .orElseThrow(() -> input.mistake(
                        "the table keeps no creation time, so name a column: {\"column\": …, \"after\": …}"));
        return new TimeToLive(created.name(), duration(input));
    }

    private static Duration duration(DocumentNode input) {
        return Settings.parseDuration(input.json().asText())
                .orElseThrow(() -> input.expected("a time such as 30s, 15m or 7d"));
    }

    private static ObjectNode write(TimeToLive ttl) {
        ObjectNode json = Json.object().put("column", ttl.column());
        if (ttl.after().isZero()) {
            return json;
        }
        long millis = ttl.after().toMillis();
        return json.put(
                "after",
                Stream.of("d", "h", "m", "s")
                        .flatMap(unit -> Settings.parseDuration("1" + unit)
                                .map(Duration::toMillis)
                                .filter(size -> millis % size == 0)
                                .map(size -> millis / size + unit)
                                .stream())
                        .findFirst()
                        .orElse(millis + "ms"));
    }
}
