package dev.plinth.schema.edit;

import static dev.plinth.schema.document.RelationDocument.MANY_TO_MANY;
import static dev.plinth.schema.document.RelationDocument.MANY_TO_ONE;
import static dev.plinth.schema.document.RelationDocument.ONE_TO_MANY;

import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog.OwnedRelation;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.ItemEdit;
import dev.plinth.schema.document.RelationDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Applies a table's list of relations in two passes. Every table's own relations must be in place before any inverse
 * side looks for the relation that it belongs to.
 */
final class RelationsEdit {
    private final CatalogDraft draft;
    private final long tableId;
    private final List<ItemEdit> entries;
    private final List<ItemEdit> inverseSides = new ArrayList<>();

    RelationsEdit(CatalogDraft draft, long tableId, TableEdit edit) {
        this.draft = draft;
        this.tableId = tableId;
        TableDefinition existing = edit.existing();
        this.entries = ItemEdit.match(
                edit.document().get("relations").items(),
                existing == null ? List.of() : RelationDocument.writeAll(draft.base(), existing),
                "propertyName");
    }

    void applyOwningSides() {
        TableDefinition table = draft.get(tableId);
        draft.put(table.withFields(table.columns(), List.of()));
        for (ItemEdit entry : entries) {
            entry.given().warnOfKeysBeyond(RelationDocument.KEYS);
            Relation before = table.relations().stream()
                    .filter(relation -> Objects.equals(relation.id(), entry.oldId()))
                    .findFirst()
                    .orElse(null);
            if (isInverseSide(entry)) {
                inverseSides.add(entry);
            } else {
                draft.putRelation(tableId, owningSide(entry, before));
            }
        }
    }

    void applyInverseSides() {
        Map<Long, OwnedRelation> listed = listedBefore();
        List<ItemEdit> added = new ArrayList<>();
        for (ItemEdit entry : inverseSides) {
            OwnedRelation owned = entry.keeps("mappedBy") && entry.keeps("targetTable") && entry.keeps("type")
                    ? listed.remove(entry.oldId())
                    : null;
            if (owned == null) {
                added.add(entry);
            } else if (!entry.keeps("propertyName")) {
                setInverse(
                        owned,
                        new Relation.Inverse(entry.given().get("propertyName").text(), entry.oldId()));
            }
        }
        listed.values().forEach(owned -> setInverse(owned, null));
        added.forEach(this::addInverseSide);
    }

    /** When both tables name each other's side with {@code inversePropertyName}, the first one owns the relation. */
    private boolean isInverseSide(ItemEdit entry) {
        DocumentNode input = entry.merged();
        String type = RelationDocument.type(input);
        if (type.equals(MANY_TO_ONE) || type.equals(ONE_TO_MANY)) {
            return type.equals(ONE_TO_MANY);
        }
        return !input.get("mappedBy").isAbsent()
                || (entry.old() == null
                        && !input.get("inversePropertyName").isAbsent()
                        && counterpart(input, target(input)).isPresent());
    }

    private Relation owningSide(ItemEdit entry, @Nullable Relation before) {
        DocumentNode input = entry.merged();
        TableDefinition target = before != null && entry.keeps("targetTable") && entry.keeps("targetDatabase")
                ? draft.find(before.targetId()).orElseGet(() -> target(input))
                : target(input);
        boolean junction = RelationDocument.type(input).equals(MANY_TO_MANY);
        // Stored values mean nothing to another target or in another shape, so that is a new relation.
        Relation same = before != null
                        && before.targetId() == target.id()
                        && junction == before.storage() instanceof Relation.Junction
                ? before
                : null;
        String inverseName = input.get(
                        input.get("inversePropertyName").isAbsent()
                                        && entry.given().has("mappedBy")
                                ? "mappedBy"
                                : "inversePropertyName")
                .textOr("");
        Long inverseId =
                same == null || same.inverse() == null ? null : same.inverse().id();
        return new Relation(
                same == null ? draft.newId() : same.id(),
                input.get("propertyName").text(),
                input.get("description").textOrNull(),
                target.id(),
                inverseName.isEmpty() ? null : new Relation.Inverse(inverseName, inverseId),
                junction
                        ? RelationStorage.junction(input, draft.get(tableId), target)
                        : RelationStorage.foreignKey(entry, draft.get(tableId), draft.base()));
    }

    private void addInverseSide(ItemEdit entry) {
        DocumentNode input = entry.merged();
        TableDefinition owner = target(input);
        Relation relation = counterpart(input, owner).orElseGet(() -> impliedCounterpart(input, owner));
        if (!RelationDocument.inverseType(relation).equals(RelationDocument.type(input))) {
            throw input.get("type")
                    .expected(RelationDocument.inverseType(relation) + ", to match " + owner.name() + "."
                            + relation.name());
        }
        String name = input.get("propertyName").text();
        if (relation.inverse() != null && !relation.inverse().name().equals(name)) {
            throw input.mistake(owner.name() + "." + relation.name() + " already calls this side \""
                    + relation.inverse().name() + "\"");
        }
        draft.putRelation(owner.id(), relation.withInverse(new Relation.Inverse(name, draft.newId())));
    }

    /** The relation that an inverse side names, or the only one that it could mean. */
    private Optional<Relation> counterpart(DocumentNode input, TableDefinition owner) {
        String name =
                input.get("mappedBy").textOr(input.get("inversePropertyName").textOr(""));
        List<Relation> candidates = owner.relations().stream()
                .filter(relation -> relation.targetId() == tableId
                        && (name.isEmpty() || relation.name().equals(name)))
                .toList();
        return candidates.size() == 1 ? Optional.of(candidates.getFirst()) : Optional.empty();
    }

    /** A one-to-many may bring the many-to-one that holds its key. */
    private Relation impliedCounterpart(DocumentNode input, TableDefinition owner) {
        String name =
                input.get("mappedBy").textOr(input.get("inversePropertyName").textOr(""));
        if (name.isEmpty()
                || !RelationDocument.type(input).equals(ONE_TO_MANY)
                || !input.get("mappedBy").isAbsent()) {
            throw input.get("mappedBy")
                    .expected("the name of a relation from " + owner.name() + " to "
                            + draft.get(tableId).name());
        }
        ItemEdit implied =
                new ItemEdit(input.replacedBy(input.object().deepCopy().put("propertyName", name)), null);
        return new Relation(
                draft.newId(), name, null, tableId, null, RelationStorage.foreignKey(implied, owner, draft.base()));
    }

    private Map<Long, OwnedRelation> listedBefore() {
        Map<Long, OwnedRelation> listed = new HashMap<>();
        for (OwnedRelation owned : draft.base().incoming(tableId)) {
            Relation.Inverse inverse = owned.relation().inverse();
            if (inverse != null && inverse.id() != null) {
                listed.put(inverse.id(), owned);
            }
        }
        return listed;
    }

    /** Does nothing when the same edit has removed the relation. */
    private void setInverse(OwnedRelation before, Relation.@Nullable Inverse inverse) {
        draft.find(before.owner().id()).stream()
                .flatMap(owner -> owner.relations().stream())
                .filter(relation -> relation.id() == before.relation().id())
                .findFirst()
                .ifPresent(relation -> draft.putRelation(before.owner().id(), relation.withInverse(inverse)));
    }

    private TableDefinition target(DocumentNode relation) {
        DocumentNode given = relation.get("targetTable");
        DocumentNode target = given.json().isObject() ? given.get(given.has("id") ? "id" : "name") : given;
        String home = draft.get(tableId).database();
        String database = relation.get("targetDatabase").textOr(home.equals(Database.SYSTEM) ? Database.DEFAULT : home);
        String text = target.json().isIntegralNumber() ? target.json().asText() : target.text();
        return draft.find(database, text)
                .or(() -> text.equals("_users") ? draft.find(database, SystemTables.USERS) : Optional.empty())
                .or(() -> text.matches("\\d{1,18}") ? draft.find(Long.parseLong(text)) : Optional.empty())
                .filter(table -> table.kind() != TableDefinition.Kind.INTERNAL)
                .or(() -> draft.get(tableId).kind() == TableDefinition.Kind.INTERNAL
                        ? draft.find(Database.SYSTEM, text)
                        : Optional.empty())
                .orElseThrow(() -> given.mistake(
                        "there is no table " + Json.excerpt(target.json()) + " in the database " + database));
    }
}
