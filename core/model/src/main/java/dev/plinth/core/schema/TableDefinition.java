package dev.plinth.core.schema;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A table as its author described it, and as it is stored. {@link Table} is the same with its relations resolved.
 *
 * @param revision the catalog version that last changed the table, its foreign key columns or its junctions
 */
public record TableDefinition(
        long id,
        long revision,
        String database,
        String name,
        @Nullable String description,
        Kind kind,
        List<Column> columns,
        List<Relation> relations,
        List<Index> indexes,
        Rules rules,
        List<View> views,
        List<Trigger> triggers,
        boolean singleRecord,
        @Nullable TimeToLive ttl,
        @Nullable KeywordSearch search) {
    /** A row is deleted once the time in its column lies more than {@code after} in the past. */
    public record TimeToLive(String column, Duration after) {}

    public enum Kind {
        /** Created by Plinth for a user. */
        OWN,
        /** Found in the database and served as it was. */
        ADOPTED,
        /** Plinth's own, served like any table: accounts and roles. */
        SYSTEM,
        /** Plinth's own and for its services alone; writes to it make no events. */
        INTERNAL,
        /** Derived from a many-to-many relation and never stored. */
        JUNCTION
    }

    public TableDefinition {
        columns = List.copyOf(columns);
        relations = List.copyOf(relations);
        indexes = List.copyOf(indexes);
        views = List.copyOf(views);
        triggers = List.copyOf(triggers);
    }

    /** The definition of a table that is derived from something else and has only columns. */
    public static TableDefinition derived(long id, long revision, TableName name, Kind kind, List<Column> columns) {
        return new TableDefinition(
                id,
                revision,
                name.database(),
                name.name(),
                null,
                kind,
                columns,
                List.of(),
                List.of(),
                Rules.ADMINS_ONLY,
                List.of(),
                List.of(),
                false,
                null,
                null);
    }

    public TableDefinition withRevision(long changed) {
        return new TableDefinition(
                id,
                changed,
                database,
                name,
                description,
                kind,
                columns,
                relations,
                indexes,
                rules,
                views,
                triggers,
                singleRecord,
                ttl,
                search);
    }

    public TableDefinition withFields(List<Column> newColumns, List<Relation> newRelations) {
        return new TableDefinition(
                id,
                revision,
                database,
                name,
                description,
                kind,
                newColumns,
                newRelations,
                indexes,
                rules,
                views,
                triggers,
                singleRecord,
                ttl,
                search);
    }

    /** Replaces the parts that refer to fields by name. */
    public TableDefinition withDependents(
            List<Index> newIndexes, Rules newRules, List<View> newViews, @Nullable TimeToLive newTtl) {
        return new TableDefinition(
                id,
                revision,
                database,
                name,
                description,
                kind,
                columns,
                relations,
                newIndexes,
                newRules,
                newViews,
                triggers,
                singleRecord,
                newTtl,
                search);
    }

    public TableDefinition withSearch(@Nullable KeywordSearch newSearch) {
        return new TableDefinition(
                id,
                revision,
                database,
                name,
                description,
                kind,
                columns,
                relations,
                indexes,
                rules,
                views,
                triggers,
                singleRecord,
                ttl,
                newSearch);
    }

    public TableDefinition withTriggers(List<Trigger> newTriggers) {
        return new TableDefinition(
                id,
                revision,
                database,
                name,
                description,
                kind,
                columns,
                relations,
                indexes,
                rules,
                views,
                newTriggers,
                singleRecord,
                ttl,
                search);
    }

    public TableName tableName() {
        return new TableName(database, name);
    }

    public List<Column> key() {
        return columns.stream().filter(Column::primary).toList();
    }

    public Optional<Column> column(String columnName) {
        return columns.stream()
                .filter(column -> column.name().equals(columnName))
                .findFirst();
    }
}
