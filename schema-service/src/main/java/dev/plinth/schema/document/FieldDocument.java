package dev.plinth.schema.document;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.ValueKind;
import java.util.List;
import java.util.Set;

/** A column or relation as a collection's field. */
final class FieldDocument {
    private static final Set<String> KEYS = Set.of(
            "id",
            "name",
            "type",
            "required",
            "unique",
            "options",
            "system",
            "primary",
            "description",
            "hidden",
            "defaultValue",
            "readRule",
            "writeRule");
    private static final int MANY = Integer.MAX_VALUE;

    private FieldDocument() {}

    static ObjectNode write(Column column) {
        ObjectNode options = column.options().choices() == null
                ? (ObjectNode) OptionsDocument.write(column.options())
                : Json.object()
                        .put(
                                "maxSelect",
                                column.kind() == ValueKind.TEXT
                                        ? 1
                                        : Math.max(2, column.options().choices().size()))
                        .set("values", Json.tree(column.options().choices()));
        options.remove("format");
        if (column.kind() == ValueKind.INTEGER) {
            options.put("onlyInt", true);
        }
        return field(column.id(), column.name(), column.handler().fieldType(column), !column.nullable(), options);
    }

    static ObjectNode write(Catalog catalog, Relation relation) {
        TableDefinition target = catalog.definition(relation.targetId()).orElseThrow();
        Relation.ForeignKey key = relation.storage() instanceof Relation.ForeignKey storage ? storage : null;
        ObjectNode options = Json.object()
                .put("toCollection", target.name())
                .put("collectionId", target.id())
                .put("maxSelect", key == null ? MANY : 1)
                .put("cascadeDelete", key != null && key.onDelete() == OnDelete.CASCADE);
        return field(relation.id(), relation.name(), "relation", key != null && !key.nullable(), options);
    }

    static boolean isRelation(ItemEdit field) {
        field.given().warnOfKeysBeyond(KEYS);
        return field.merged().get("type").text().equals("relation");
    }

    /** Says only what changes, since one field type stands for several column types. */
    static ObjectNode toColumn(ItemEdit entry) {
        DocumentNode field = entry.merged();
        ObjectNode column =
                field.object().deepCopy().retain("id", "description", "defaultValue", "readRule", "writeRule");
        column.put("name", field.get("name").text())
                .put("isNullable", !field.get("required").flag(false));
        if (field.has("hidden")) {
            column.put("isPublished", !field.get("hidden").flag(false));
        }
        if (entry.keeps("type") && entry.keeps("options")) {
            return column;
        }
        DocumentNode options = options(entry.keeps("type") ? field : entry.given());
        ColumnType type = columnType(field.get("type"), options);
        if (entry.old() == null
                || !entry.keeps("type")
                || type != columnType(field.get("type"), options(field.replacedBy(entry.old())))) {
            column.put("type", type.apiName());
        }
        ObjectNode constraints = options.object().deepCopy().without(List.of("maxSelect", "onlyInt", "noDecimal"));
        constraints.removeIf(JsonNode::isNull);
        if (Set.of("email", "url").contains(field.get("type").text())) {
            constraints.put("format", field.get("type").text());
        }
        return column.set("options", constraints);
    }

    static ObjectNode toRelation(ItemEdit entry) {
        DocumentNode field = entry.merged();
        ObjectNode relation = field.object().deepCopy().retain("id", "description");
        relation.put("propertyName", field.get("name").text())
                .put("isNullable", !field.get("required").flag(false));
        if (entry.keeps("type") && entry.keeps("options")) {
            return relation;
        }
        ItemEdit change = new ItemEdit(
                options(field),
                entry.keeps("type")
                        ? options(field.replacedBy(requireNonNull(entry.old()))).object()
                        : null);
        DocumentNode options = change.merged();
        options.warnOfKeysBeyond(Set.of(
                "toCollection", "collectionId", "maxSelect", "cascadeDelete", "targetDatabase", "inversePropertyName"));
        relation.setAll(options.object().deepCopy().retain("targetDatabase", "inversePropertyName"));
        if (!change.keeps("toCollection") || !change.keeps("collectionId")) {
            DocumentNode target = options.get(
                    change.given().get("toCollection").isAbsent() || change.keeps("toCollection")
                            ? "collectionId"
                            : "toCollection");
            if (target.isAbsent()) {
                throw options.get("toCollection").expected("the name of a collection");
            }
            relation.set("targetTable", target.json());
        }
        if (!change.keeps("maxSelect")) {
            relation.put("type", selectsMany(options) ? RelationDocument.MANY_TO_MANY : RelationDocument.MANY_TO_ONE);
        }
        return change.keeps("cascadeDelete")
                ? relation
                : relation.put("onDelete", options.get("cascadeDelete").flag(false) ? "CASCADE" : null);
    }

    private static DocumentNode options(DocumentNode field) {
        return CollectionDocument.objectOrItsText(field.get("options"));
    }

    private static boolean selectsMany(DocumentNode options) {
        return requireNonNullElse(options.get("maxSelect").integerOrNull(0, MANY), 1) > 1;
    }

    /** A number is a decimal, which keeps every digit that it is given. */
    private static ColumnType columnType(DocumentNode type, DocumentNode options) {
        return switch (type.text()) {
            case "text", "email", "url" -> ColumnType.TEXT;
            case "number" ->
                options.get("onlyInt").flag(false) || options.get("noDecimal").flag(false)
                        ? ColumnType.BIGINT
                        : ColumnType.DECIMAL;
            case "bool" -> ColumnType.BOOLEAN;
            case "date" -> ColumnType.DATETIME;
            case "select" -> selectsMany(options) ? ColumnType.ARRAY_SELECT : ColumnType.ENUM;
            case "json" -> ColumnType.JSON;
            case "file" -> ColumnType.FILE;
            case "vector" -> ColumnType.VECTOR;
            default ->
                throw type.expected(
                        "one of text, number, bool, email, url, date, select, json, file, relation, vector");
        };
    }

    private static ObjectNode field(long id, String name, String type, boolean required, ObjectNode options) {
        ObjectNode field =
                Json.object().put("id", id).put("name", name).put("type", type).put("required", required);
        // Through text, so that its numbers compare equal to those of a request that sends it back.
        return (ObjectNode) Json.read(field.set("options", options).toString());
    }
}
