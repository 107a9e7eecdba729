package dev.plinth.schema.document;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Catalog.OwnedRelation;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.TableDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A relation as schemas write it, from either side. */
public final class RelationDocument {
    public static final String MANY_TO_ONE = "many-to-one";
    public static final String ONE_TO_MANY = "one-to-many";
    public static final String ONE_TO_ONE = "one-to-one";
    public static final String MANY_TO_MANY = "many-to-many";

    public static final Set<String> KEYS = Set.of(
            "id",
            "propertyName",
            "type",
            "description",
            "targetTable",
            "targetDatabase",
            "inversePropertyName",
            "mappedBy",
            "isNullable",
            "onDelete",
            "foreignKeyColumn",
            "junctionTableName",
            "junctionSourceColumn",
            "junctionTargetColumn");

    private RelationDocument() {}

    /** The table's own relations, then the inverse sides that it lists. */
    public static List<ObjectNode> writeAll(Catalog catalog, TableDefinition table) {
        List<ObjectNode> sides = new ArrayList<>();
        table.relations().forEach(relation -> sides.add(owning(catalog, table, relation)));
        for (OwnedRelation owned : catalog.incoming(table.id())) {
            Relation.Inverse inverse = owned.relation().inverse();
            if (inverse != null && inverse.id() != null) {
                sides.add(side(inverse.id(), inverse.name(), inverseType(owned.relation()), table, owned.owner())
                        .put("mappedBy", owned.relation().name()));
            }
        }
        return sides;
    }

    public static String type(DocumentNode relation) {
        DocumentNode type = relation.get("type");
        if (!Set.of(MANY_TO_ONE, ONE_TO_MANY, ONE_TO_ONE, MANY_TO_MANY).contains(type.text())) {
            throw type.expected("many-to-one, one-to-many, one-to-one or many-to-many");
        }
        return type.text();
    }

    public static String inverseType(Relation relation) {
        return switch (relation.storage()) {
            case Relation.ForeignKey key -> key.unique() ? ONE_TO_ONE : ONE_TO_MANY;
            case Relation.Junction _ -> MANY_TO_MANY;
        };
    }

    public static OnDelete onDelete(DocumentNode input, boolean nullable) {
        OnDelete action =
                switch (input.textOr(nullable ? "SET NULL" : "RESTRICT").toUpperCase(Locale.ROOT)) {
                    case "CASCADE" -> OnDelete.CASCADE;
                    case "RESTRICT", "NO ACTION" -> OnDelete.RESTRICT;
                    case "SET NULL", "SET_NULL" -> OnDelete.SET_NULL;
                    default -> throw input.expected("CASCADE, RESTRICT or SET NULL");
                };
        if (action == OnDelete.SET_NULL && !nullable) {
            throw input.mistake("cannot be SET NULL, since the relation is not nullable");
        }
        return action;
    }

    public static String apiName(OnDelete action) {
        return action.name().replace('_', ' ');
    }

    private static ObjectNode owning(Catalog catalog, TableDefinition table, Relation relation) {
        String inverseType = inverseType(relation);
        ObjectNode json = side(
                        relation.id(),
                        relation.name(),
                        inverseType.equals(ONE_TO_MANY) ? MANY_TO_ONE : inverseType,
                        table,
                        catalog.definition(relation.targetId()).orElseThrow())
                .put("description", relation.description())
                .put(
                        "inversePropertyName",
                        relation.inverse() == null ? null : relation.inverse().name());
        return switch (relation.storage()) {
            case Relation.ForeignKey key ->
                json.put("isNullable", key.nullable())
                        .put("onDelete", apiName(key.onDelete()))
                        .put("foreignKeyColumn", key.column());
            case Relation.Junction junction ->
                json.put("junctionTableName", junction.table())
                        .put("junctionSourceColumn", junction.sourceColumn())
                        .put("junctionTargetColumn", junction.targetColumn());
        };
    }

    private static ObjectNode side(long id, String name, String type, TableDefinition table, TableDefinition target) {
        ObjectNode json = Json.object()
                .put("id", id)
                .put("propertyName", name)
                .put("type", type)
                .put("targetTable", target.name());
        String home = table.database().equals(Database.SYSTEM) ? Database.DEFAULT : table.database();
        return target.database().equals(home) || target.database().equals(Database.SYSTEM)
                ? json
                : json.put("targetDatabase", target.database());
    }
}
