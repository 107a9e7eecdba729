package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.ColumnDocument;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.RelationDocument;
import dev.plinth.schema.document.RulesDocument;
import dev.plinth.schema.document.SearchDocument;
import dev.plinth.schema.document.TableDocument;
import dev.plinth.schema.document.TriggerDocument;
import dev.plinth.schema.document.ViewDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Something that a snapshot can add to a table that exists: a column, relation, index, view, trigger, rule, search or time to live.
 *
 * @param section its key in the table's document
 * @param names its name, or an index's fields; none when the section holds only one value
 */
record SnapshotPart(String table, String section, List<String> names, DocumentNode input) {
    static final String DIFFERS = "this differs from the database, and is left as it is there: this file never alters";

    /** Also refuses the parts that are malformed in themselves, whether or not they will be added. */
    static List<SnapshotPart> of(DocumentNode table) {
        String name = table.get("name").text();
        List<SnapshotPart> parts = new ArrayList<>();
        table.get("columns")
                .items()
                .forEach(column -> parts.add(new SnapshotPart(
                        name, "columns", List.of(column.get("name").text()), column)));
        table.get("relations")
                .items()
                .forEach(relation -> parts.add(new SnapshotPart(
                        name, "relations", List.of(relation.get("propertyName").text()), relation)));
        for (String section : List.of("uniques", "indexes")) {
            table.get(section)
                    .items()
                    .forEach(index ->
                            parts.add(new SnapshotPart(name, section, TableDocument.indexFields(index), index)));
        }
        DocumentNode views = table.get("views");
        ViewDocument.readAll(views)
                .forEach(view -> parts.add(new SnapshotPart(
                        name, "views", List.of(view.slug()), views.replacedBy(ViewDocument.write(view)))));
        table.get("triggers")
                .items()
                .forEach(trigger ->
                        parts.add(new SnapshotPart(name, "triggers", TriggerDocument.identity(trigger), trigger)));
        Stream.concat(RulesDocument.KEYS.stream(), Stream.of("ttl", "search"))
                .filter(key -> !table.get(key).isAbsent())
                .forEach(key -> parts.add(new SnapshotPart(name, key, List.of(), table.get(key))));
        return parts;
    }

    static String keyOf(String table) {
        return Json.tree(List.of(table)).toString();
    }

    String key() {
        return Json.tree(List.of(table, section, names)).toString();
    }

    boolean isIn(Table existing) {
        TableDefinition definition = existing.definition();
        return switch (section) {
            case "columns" -> existing.column(names.getFirst()).isPresent();
            case "relations" -> existing.link(names.getFirst()).isPresent();
            case "uniques", "indexes" ->
                definition.indexes().stream()
                        .anyMatch(index -> index.unique() == section.equals("uniques")
                                && index.fields().equals(names));
            case "views" ->
                definition.views().stream().anyMatch(view -> view.slug().equals(names.getFirst()));
            case "triggers" ->
                definition.triggers().stream().anyMatch(trigger -> TriggerDocument.hasIdentity(trigger, names));
            case "ttl" -> definition.ttl() != null;
            case "search" -> definition.search() != null;
            default -> RulesDocument.write(definition.rules()).hasNonNull(section);
        };
    }

    /** Lists in a change are whole, so the first addition to one starts from what is there. */
    void addTo(ObjectNode patch, ObjectNode current) {
        if (names.isEmpty() && !current.path(section).isArray()) {
            patch.set(section, input.json());
            return;
        }
        patch.putIfAbsent(section, current.get(section).deepCopy());
        JsonNode addition = input.json().deepCopy();
        patch.withArrayProperty(section).add(addition instanceof ObjectNode object ? object.without("id") : addition);
    }

    void warnOfDifferences(ObjectNode current) {
        switch (section) {
            case "columns" -> counterpart(current, "name").ifPresent(this::compareColumn);
            case "relations" ->
                counterpart(current, "propertyName").ifPresent(relation -> {
                    input.warnOfKeysBeyond(RelationDocument.KEYS);
                    RelationDocument.type(input);
                    compare(input.json(), relation);
                });
            case "views" -> counterpart(current, "slug").ifPresent(view -> compare(input.json(), view));
            case "triggers" -> {
                if (!TriggerDocument.isAmong(input, input.replacedBy(current.get(section)))) {
                    input.warn(DIFFERS);
                }
            }
            case "uniques", "indexes" -> {}
            case "search" -> {
                if (!Objects.equals(
                        SearchDocument.readKeywords(input),
                        SearchDocument.readKeywords(input.replacedBy(current.get(section))))) {
                    input.warn(DIFFERS);
                }
            }
            case "ttl" -> {
                if (!input.json()
                        .equals(
                                input.json().isObject()
                                        ? current.get(section)
                                        : current.get(section).get("after"))) {
                    input.warn(DIFFERS);
                }
            }
            default -> {
                if (!input.json().equals(current.get(section))
                        && !input.json().toString().equals(current.get(section).textValue())) {
                    input.warn(DIFFERS);
                }
            }
        }
    }

    private void compareColumn(JsonNode column) {
        compare(ColumnDocument.write(ColumnDocument.read(0, input, false)), column);
    }

    /** Only the keys that the file gives, and that the database's side has too. */
    private void compare(JsonNode wanted, JsonNode actual) {
        input.keys().stream()
                .filter(key -> !key.equals("id")
                        && actual.has(key)
                        && !wanted.path(key).toString().equals(actual.get(key).toString()))
                .forEach(key -> input.get(key).warn(DIFFERS));
    }

    private Optional<JsonNode> counterpart(ObjectNode current, String nameKey) {
        return current.get(section)
                .valueStream()
                .filter(item -> item.path(nameKey).asText().equals(names.getFirst()))
                .findFirst();
    }
}
