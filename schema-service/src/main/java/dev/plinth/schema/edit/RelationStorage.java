package dev.plinth.schema.edit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.value.Digests;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.ItemEdit;
import dev.plinth.schema.document.RelationDocument;
import java.util.Optional;

/** Where a relation is kept, with the names that its author left to Plinth. */
final class RelationStorage {
    private RelationStorage() {}

    static Relation.ForeignKey foreignKey(ItemEdit entry, TableDefinition owner, Catalog base) {
        DocumentNode input = entry.merged();
        String column = columnName(entry, owner, base);
        boolean nullable = owner.column(column)
                .map(Column::nullable)
                .orElseGet(() -> input.get("isNullable").flag(true));
        if (nullable && !entry.keeps("isNullable") && !input.get("isNullable").flag(true)) {
            throw input.get("isNullable")
                    .mistake("the relation is kept in the column \"" + column + "\", so make that column required too");
        }
        DocumentNode onDelete = input.get("onDelete");
        boolean outgrown = !nullable && entry.keeps("onDelete") && "SET NULL".equals(onDelete.textOrNull());
        return new Relation.ForeignKey(
                column,
                RelationDocument.type(input).equals(RelationDocument.ONE_TO_ONE),
                nullable,
                outgrown ? OnDelete.RESTRICT : RelationDocument.onDelete(onDelete, nullable));
    }

    static Relation.Junction junction(DocumentNode input, TableDefinition owner, TableDefinition target) {
        String name = input.get("propertyName").text();
        String source = fitted(owner.name() + "Id");
        String other = fitted((owner.name().equalsIgnoreCase(target.name()) ? name : target.name()) + "Id");
        return new Relation.Junction(
                input.get("junctionTableName").textOr(fitted(owner.name() + "_" + name + "_" + target.name())),
                input.get("junctionSourceColumn").textOr(source),
                input.get("junctionTargetColumn").textOr(other.equalsIgnoreCase(source) ? "targetId" : other));
    }

    /** A column that is named after its relation follows the relation's name. */
    private static String columnName(ItemEdit entry, TableDefinition owner, Catalog base) {
        DocumentNode input = entry.merged();
        String usual = fitted(input.get("propertyName").text() + "Id");
        String column = input.get("foreignKeyColumn").textOr(usual);
        ObjectNode old = entry.old();
        if (old == null || !entry.keeps("foreignKeyColumn")) {
            return column;
        }
        Optional<Column> declared = base.definition(owner.id()).flatMap(before -> before.column(column));
        if (declared.isPresent()) {
            return owner.columns().stream()
                    .filter(now -> now.id() == declared.get().id())
                    .map(Column::name)
                    .findFirst()
                    .orElse(column);
        }
        return column.equals(fitted(old.get("propertyName").asText() + "Id")) ? usual : column;
    }

    /** Shortens a derived name that is too long, in the same way on every server. */
    private static String fitted(String name) {
        if (NameCheck.fits(name)) {
            return name;
        }
        String digest = "_" + Digests.sha256(name).substring(0, 8);
        String start = name;
        while (!NameCheck.fits(start + digest)) {
            start = start.substring(0, start.offsetByCodePoints(start.length(), -1));
        }
        return start + digest;
    }
}
