package dev.plinth.testkit;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.Rules;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Builds a catalog of one table, with an integer key {@code id}, for tests that need no schema service. */
public final class TestTable {
    private static final long ID = 1;

    private final String name;
    private final List<Column> columns = new ArrayList<>();
    private final List<Relation> relations = new ArrayList<>();
    private final Map<Action, String> rules = new EnumMap<>(Action.class);
    private long nextId = ID + 1;

    public TestTable(String name) {
        this.name = name;
        columns.add(key(nextId++));
    }

    public TestTable column(String column, ColumnType type) {
        return column(column, type, UnaryOperator.identity());
    }

    public TestTable column(String column, ColumnType type, UnaryOperator<Column> change) {
        columns.add(change.apply(Column.plain(nextId++, column, type)));
        return this;
    }

    /** Adds the relation {@code parent}, to the same table, and its inverse {@code children}. */
    public TestTable withParent() {
        relations.add(new Relation(
                nextId++,
                "parent",
                null,
                ID,
                new Relation.Inverse("children", null),
                new Relation.ForeignKey("parentId", false, true, OnDelete.SET_NULL)));
        return this;
    }

    public TestTable rule(Action action, String rule) {
        rules.put(action, rule);
        return this;
    }

    public Catalog catalog() {
        TableDefinition definition = new TableDefinition(
                ID,
                1,
                Database.DEFAULT,
                name,
                null,
                TableDefinition.Kind.OWN,
                List.copyOf(columns),
                List.copyOf(relations),
                List.of(),
                new Rules(rules, null, null),
                List.of(),
                List.of(),
                false,
                null,
                null);
        Database database = new Database(0, Database.DEFAULT, null, null, Instant.EPOCH, Instant.EPOCH);
        return new Catalog(1, nextId, List.of(database), List.of(definition));
    }

    public Access accessAs(Caller caller) {
        return new Access(catalog(), caller, Limits.DEFAULT, Instant.EPOCH);
    }

    /** A generated integer key named {@code id}. */
    public static Column key(long id) {
        return new Column(
                id,
                "id",
                ColumnType.INT,
                null,
                true,
                Column.Origin.GENERATED,
                false,
                false,
                Column.Audience.EVERYONE,
                false,
                null,
                ColumnOptions.NONE,
                null,
                null);
    }

    /** The table in the catalog of that access. */
    public static Table in(Access access) {
        return access.catalog().table(ID);
    }
}
