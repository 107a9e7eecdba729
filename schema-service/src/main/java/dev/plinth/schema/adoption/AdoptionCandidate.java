package dev.plinth.schema.adoption;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.schema.document.OptionsDocument;
import dev.plinth.schema.edit.NameCheck;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.FoundTable.FoundColumn;
import dev.plinth.store.schema.FoundTable.FoundIndex;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A table that was found in the database, and the document that will describe it. */
final class AdoptionCandidate {
    private static final int MOST_INDEX_COLUMNS = 16;

    private final FoundTable found;
    private final Map<String, FoundColumn> served = new LinkedHashMap<>();
    private final Set<String> takenNames = new HashSet<>();
    private final ArrayNode unsupported = Json.array();
    private final ArrayNode relations = Json.array();

    AdoptionCandidate(FoundTable found) {
        this.found = found;
        for (FoundColumn column : found.columns()) {
            Optional<String> problem = problemOf(column);
            if (problem.isEmpty()) {
                served.put(column.name(), column);
            } else {
                unsupported
                        .addObject()
                        .put("table", found.name())
                        .put("column", column.name())
                        .put("type", column.nativeType())
                        .put("reason", problem.get());
            }
        }
    }

    FoundTable found() {
        return found;
    }

    ArrayNode unsupported() {
        return unsupported;
    }

    /** Why the table cannot be served at all. */
    Optional<String> problem() {
        if (found.key().isEmpty()) {
            return Optional.of("It has no primary key.");
        }
        return found.key().stream().allMatch(this::isIndexable)
                ? NameCheck.tableProblem(found.name())
                : Optional.of("A column of its key is not supported.");
    }

    Optional<ValueKind> kindOf(String column) {
        return Optional.ofNullable(served.get(column)).map(FoundColumn::type).map(ColumnType::kind);
    }

    boolean isNullable(String column) {
        return requireNonNull(served.get(column)).nullable();
    }

    boolean isUnique(String column) {
        return found.key().equals(List.of(column))
                || found.indexes().stream()
                        .anyMatch(index -> index.unique() && index.columns().equals(List.of(column)));
    }

    /** The first of the names that is good and free, which is then taken. */
    Optional<String> claim(String... names) {
        for (String name : names) {
            if (NameCheck.fieldProblem(name).isEmpty() && takenNames.add(NameCheck.folded(name))) {
                return Optional.of(name);
            }
        }
        return Optional.empty();
    }

    ObjectNode addRelation() {
        return relations.addObject();
    }

    ObjectNode document() {
        ObjectNode table = Json.object().put("name", found.name()).set("relations", relations);
        table.putArray("columns")
                .addAll(served.values().stream().map(this::document).toList());
        for (FoundIndex index : found.indexes()) {
            boolean describable = index.columns().size() <= MOST_INDEX_COLUMNS
                    && Set.copyOf(index.columns()).size() == index.columns().size();
            if (describable && index.columns().stream().allMatch(this::isIndexable)) {
                table.withArrayProperty(index.unique() ? "uniques" : "indexes")
                        .addObject()
                        .put("name", index.name())
                        .set("fields", Json.tree(index.columns()));
            }
        }
        return table;
    }

    private ObjectNode document(FoundColumn column) {
        ColumnType type = requireNonNull(column.type());
        return Json.object()
                .put("name", column.name())
                .put("type", type.apiName())
                .put("isPrimary", found.key().contains(column.name()))
                .put("isGenerated", column.generated() && !column.nullable() && type.kind() == ValueKind.INTEGER)
                .put("isNullable", column.nullable())
                .put("isUpdatable", !column.computed())
                .set("options", OptionsDocument.write(column.options()));
    }

    private Optional<String> problemOf(FoundColumn column) {
        if (column.type() == null) {
            return Optional.of("Plinth has no type for it.");
        }
        return NameCheck.fieldProblem(column.name())
                .or(() -> claim(column.name()).isPresent()
                        ? Optional.empty()
                        : Optional.of("Its name differs from another only by letter case."));
    }

    private boolean isIndexable(String column) {
        return kindOf(column).filter(ValueKind::isOrdered).isPresent();
    }
}
