package dev.plinth.schema.edit;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Index;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Rules;
import dev.plinth.core.schema.TableDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The system tables as Plinth describes them. Admins may add to these, but not alter what is here. */
public final class BuiltInTables {
    private static final ObjectNode TABLES = load(
            "accounts",
            "records",
            "schema",
            "realtime",
            "files",
            "scripts",
            "jobs",
            "search",
            "clusters",
            "replicas",
            "secrets");

    private BuiltInTables() {}

    /** In the form of {@code snapshot.json}. */
    public static ObjectNode snapshot() {
        return TABLES.deepCopy();
    }

    /** None unless it is a system table. */
    public static Set<String> fieldNames(TableDefinition table) {
        return Stream.concat(
                        table.columns().stream()
                                .filter(column -> has(table, column))
                                .map(Column::name),
                        table.relations().stream()
                                .filter(relation -> has(table, relation))
                                .map(Relation::name))
                .collect(Collectors.toSet());
    }

    /** A system table as it was before admins added to it. */
    public static TableDefinition withoutAdditions(TableDefinition table) {
        JsonNode described = TABLES.path(table.name());
        List<Index> indexes = table.indexes().stream()
                .filter(index -> described
                        .path(index.unique() ? "uniques" : "indexes")
                        .valueStream()
                        .anyMatch(Json.tree(index.fields())::equals))
                .toList();
        return table.withFields(
                        table.columns().stream()
                                .filter(column -> has(table, column))
                                .toList(),
                        table.relations().stream()
                                .filter(relation -> has(table, relation))
                                .toList())
                .withDependents(indexes, Rules.ADMINS_ONLY, List.of(), described.has("ttl") ? table.ttl() : null)
                .withSearch(null);
    }

    private static boolean has(TableDefinition table, Column column) {
        return isSystem(table)
                && (column.primary()
                        || column.keptByClock()
                        || TABLES.path(table.name())
                                .path("columns")
                                .findValuesAsText("name")
                                .contains(column.name()));
    }

    private static boolean has(TableDefinition table, Relation relation) {
        return isSystem(table)
                && TABLES.path(table.name())
                        .path("relations")
                        .findValuesAsText("propertyName")
                        .contains(relation.name());
    }

    static void requireIntact(CatalogDiff difference) {
        for (TableDefinition dropped : difference.dropped()) {
            require(!isSystem(dropped), "The table " + dropped.name());
        }
        for (TableDefinition table : difference.changed()) {
            difference
                    .before()
                    .definition(table.id())
                    .filter(BuiltInTables::isSystem)
                    .ifPresent(before -> requireIntact(before, table));
        }
    }

    private static void requireIntact(TableDefinition before, TableDefinition after) {
        String table = before.name();
        require(table.equals(after.name()) && before.singleRecord() == after.singleRecord(), "The table " + table);
        for (Column column : before.columns()) {
            require(
                    !has(before, column) || after.columns().contains(column),
                    "The column " + table + "." + column.name());
        }
        for (Relation relation : before.relations()) {
            boolean kept = after.relations().stream()
                    .anyMatch(now -> now.withInverse(relation.inverse()).equals(relation));
            require(!has(before, relation) || kept, "The relation " + table + "." + relation.name());
        }
        for (JsonNode fields : TABLES.path(table).path("uniques")) {
            require(
                    after.indexes().stream()
                            .anyMatch(index ->
                                    index.unique() && Json.tree(index.fields()).equals(fields)),
                    "The unique " + fields + " of " + table);
        }
    }

    private static boolean isSystem(TableDefinition table) {
        return table.database().equals(Database.SYSTEM);
    }

    private static void require(boolean intact, String part) {
        if (!intact) {
            throw ErrorCode.INVALID_SCHEMA.because(part + " is built in, and cannot be changed or dropped.");
        }
    }

    private static ObjectNode load(String... resources) {
        ObjectNode tables = Json.object();
        for (String resource : resources) {
            try (InputStream content =
                    requireNonNull(BuiltInTables.class.getResourceAsStream("/system/" + resource + ".json"))) {
                tables.setAll(Json.read(content.readAllBytes(), ObjectNode.class));
            } catch (IOException unreadable) {
                throw new UncheckedIOException(unreadable);
            }
        }
        return tables;
    }
}
