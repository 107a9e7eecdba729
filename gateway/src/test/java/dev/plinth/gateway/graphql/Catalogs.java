package dev.plinth.gateway.graphql;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.Rules;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.graphql.schema.GeneratedSchema;
import dev.plinth.gateway.visibility.VisibleSchema;
import dev.plinth.testkit.TestTable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Catalogs made by hand, for tests that need no engine. */
final class Catalogs {
    static final Caller ADMIN = new Caller.Account("1", true, Json.object(), "", false);

    private Catalogs() {}

    /** Each table has an integer key {@code id}, the given text columns, and {@code parent} with {@code children}. */
    static GeneratedSchema schemaOf(Collection<String> tables, Collection<String> columns) {
        List<TableDefinition> definitions = new ArrayList<>();
        for (String table : tables) {
            definitions.add(table(1000L * (definitions.size() + 1), table, columns));
        }
        Database database = new Database(1, Database.DEFAULT, null, null, Instant.EPOCH, Instant.EPOCH);
        Catalog catalog = new Catalog(1, Long.MAX_VALUE, List.of(database), definitions);
        return new GeneratedSchema(
                VisibleSchema.of(new Access(catalog, ADMIN, Limits.DEFAULT, Instant.EPOCH), Database.DEFAULT));
    }

    private static TableDefinition table(long id, String name, Collection<String> columnNames) {
        List<Column> columns = new ArrayList<>(List.of(TestTable.key(id + 2)));
        columnNames.forEach(column -> columns.add(Column.plain(id + 2 + columns.size(), column, ColumnType.TEXT)));
        Relation parent = new Relation(
                id + 1,
                "parent",
                null,
                id,
                new Relation.Inverse("children", null),
                new Relation.ForeignKey("parentId", false, true, OnDelete.SET_NULL));
        return new TableDefinition(
                id,
                1,
                Database.DEFAULT,
                name,
                name,
                TableDefinition.Kind.OWN,
                columns,
                List.of(parent),
                List.of(),
                Rules.ADMINS_ONLY,
                List.of(),
                List.of(),
                false,
                null,
                null);
    }
}
