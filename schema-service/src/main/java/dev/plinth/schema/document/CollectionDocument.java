package dev.plinth.schema.document;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table as {@code /api/collections} writes it, and the translation of that into a {@link TableDocument}. */
public final class CollectionDocument {
    private static final Set<String> AUTOMATIC = Set.of("id", "created", "updated");
    private static final List<String> SHARED_KEYS = Stream.concat(
                    RulesDocument.KEYS.stream(), Stream.of("name", "description", "isSingleRecord", "ttl", "search"))
            .toList();
    private static final Set<String> KEYS = Stream.concat(
                    SHARED_KEYS.stream(), Stream.of("id", "type", "system", "schema", "fields", "options", "warnings"))
            .collect(Collectors.toUnmodifiableSet());

    private CollectionDocument() {}

    public static ObjectNode write(Catalog catalog, TableDefinition table) {
        ObjectNode json = Json.object()
                .put("id", table.id())
                .put("name", table.name())
                .put("type", "base")
                .put("system", table.database().equals(Database.SYSTEM));
        json.putArray("schema").addAll(fields(catalog, table));
        json.set("fields", json.get("schema"));
        json.setAll(RulesDocument.write(table.rules()));
        json.set("search", SearchDocument.writeKeywords(table.search()));
        ObjectNode options = json.putObject("options").set("views", ViewDocument.writeAll(table.views()));
        options.set("triggers", TriggerDocument.writeAll(table.triggers()));
        options.putArray("indexes")
                .addAll(table.indexes().stream()
                        .map(index -> TableDocument.write(index).put("type", index.unique() ? "unique" : "index"))
                        .toList());
        return json;
    }

    /** @param existing null for a new collection */
    public static DocumentNode toTable(Catalog catalog, @Nullable TableDefinition existing, DocumentNode input) {
        input.warnOfKeysBeyond(KEYS);
        if (!input.get("type").textOr("base").equals("base")) {
            throw input.get("type").expected("\"base\"");
        }
        ObjectNode table = input.object().deepCopy().retain(SHARED_KEYS);
        DocumentNode options = objectOrItsText(input.get("options"));
        options.warnOfKeysBeyond(Set.of("views", "triggers", "indexes"));
        table.setAll(options.object().deepCopy().retain("views", "triggers"));
        if (options.has("indexes")) {
            translateIndexes(objectOrItsText(options.get("indexes")), table);
        }
        List<ObjectNode> current = existing == null ? List.of() : fields(catalog, existing);
        // A client that edits one of the two lists that it was sent sends the other back as it was.
        boolean inSchema = !input.get("schema").isAbsent()
                && (input.get("fields").isAbsent()
                        || !input.get("schema").json().equals(Json.array().addAll(current)));
        DocumentNode fields = input.get(inSchema ? "schema" : "fields");
        if (existing == null || !fields.isAbsent()) {
            translateFields(catalog, existing, ItemEdit.match(fields.items(), current, "name"), table);
        }
        return input.replacedBy(table);
    }

    /** Some clients send a nested object as a string of JSON. */
    static DocumentNode objectOrItsText(DocumentNode input) {
        if (input.isAbsent() || input.json().isTextual()) {
            try {
                return input.replacedBy(
                        input.textOr("").isBlank()
                                ? Json.object()
                                : Json.parseInput(input.text(), Limits.DEFAULT.jsonDepth()));
            } catch (PlinthException malformed) {
                throw malformed.at(input.path());
            }
        }
        return input;
    }

    private static void translateIndexes(DocumentNode given, ObjectNode table) {
        ArrayNode uniques = table.putArray("uniques");
        ArrayNode indexes = table.putArray("indexes");
        for (DocumentNode index : given.json().equals(Json.object()) ? List.<DocumentNode>of() : given.items()) {
            ArrayNode list = switch (index.get("type").textOr("index")) {
                case "index" -> indexes;
                case "unique" -> uniques;
                default -> throw index.get("type").expected("index or unique");
            };
            list.addObject()
                    .put("name", index.get("name").textOrNull())
                    .set("fields", Json.tree(TableDocument.indexFields(index)));
        }
    }

    private static void translateFields(
            Catalog catalog, @Nullable TableDefinition existing, List<ItemEdit> fields, ObjectNode table) {
        ArrayNode columns = table.putArray("columns");
        ArrayNode relations = table.putArray("relations");
        Set<String> automatic = existing == null
                ? AUTOMATIC
                : existing.columns().stream()
                        .filter(CollectionDocument::isAutomatic)
                        .map(Column::name)
                        .collect(Collectors.toSet());
        if (existing == null) {
            columns.addObject()
                    .put("name", "id")
                    .put("type", "varchar")
                    .put("isPrimary", true)
                    .put("isGenerated", true);
        }
        for (ItemEdit field : fields) {
            String name = field.merged().get("name").text();
            if (field.old() == null && automatic.contains(name)) {
                continue;
            }
            if (FieldDocument.isRelation(field)) {
                relations.add(FieldDocument.toRelation(field));
            } else {
                columns.add(FieldDocument.toColumn(field));
            }
            if (field.given().get("unique").flag(false)) {
                uniques(existing, table).addArray().add(name);
            }
        }
        if (existing == null) {
            columns.add(ColumnDocument.timestamp("created", "create"))
                    .add(ColumnDocument.timestamp("updated", "update"));
        } else {
            relations.addAll(RelationDocument.writeAll(catalog, existing).stream()
                    .filter(side -> side.has("mappedBy"))
                    .toList());
        }
    }

    private static ArrayNode uniques(@Nullable TableDefinition existing, ObjectNode table) {
        if (existing != null && !table.has("uniques")) {
            table.putArray("uniques")
                    .addAll(existing.indexes().stream()
                            .filter(Index::unique)
                            .map(TableDocument::write)
                            .toList());
        }
        return table.withArrayProperty("uniques");
    }

    private static List<ObjectNode> fields(Catalog catalog, TableDefinition table) {
        Stream<ObjectNode> columns =
                table.columns().stream().filter(column -> !isAutomatic(column)).map(FieldDocument::write);
        Stream<ObjectNode> relations =
                table.relations().stream().map(relation -> FieldDocument.write(catalog, relation));
        return Stream.concat(columns, relations).toList();
    }

    private static boolean isAutomatic(Column column) {
        return column.keptByClock()
                || column.audience() == Column.Audience.SYSTEM
                || (column.primary() && column.name().equals("id"));
    }
}
