package dev.plinth.query.view;

import dev.plinth.core.access.Access;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.view.SqlView;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Makes a view look like a table, so that it is listed through the same pipeline as one. */
final class ViewTables {
    private ViewTables() {}

    /** The table with no field rules, for a saved view that has a rule of its own. Unpublished columns stay hidden. */
    static Table unfiltered(Table table) {
        UnaryOperator<Column> opened = column -> new Column(
                column.id(),
                column.name(),
                column.type(),
                null,
                column.primary(),
                column.origin(),
                column.nullable(),
                false,
                column.audience(),
                column.encrypted(),
                null,
                column.options(),
                null,
                null);
        TableDefinition definition = TableDefinition.derived(
                table.id(),
                table.definition().revision(),
                table.tableName(),
                table.definition().kind(),
                table.definition().columns().stream().map(opened).toList());
        return new Table(definition, table.columns().stream().map(opened).toList(), table.links(), List.of());
    }

    /**
     * The result of a SQL view. It has each relation of its table that it selects the column for: the relation itself
     * or its foreign key for a to-one, and the table's key for the others.
     */
    static Table result(Access access, Table base, List<Column> described) {
        List<Column> columns = new ArrayList<>(
                described.stream().map(column -> retyped(base, column)).toList());
        List<Link> links = base.links().stream()
                .flatMap(link -> carriedOver(access, base, link, columns).stream())
                .toList();
        columns.add(SqlView.POSITION);
        return new Table(
                TableDefinition.derived(base.id(), 0, SqlView.RESULT, TableDefinition.Kind.OWN, columns),
                columns,
                links,
                List.of());
    }

    /** A view sees an account's id as text, and a relation needs it back as what it is. */
    private static Column retyped(Table base, Column column) {
        boolean accountId = column.kind() == ValueKind.TEXT
                && base.columnBehind(column.name())
                        .flatMap(base::referenceOn)
                        .filter(link -> link.join().target().equals(new TableName(Database.SYSTEM, SystemTables.USERS)))
                        .isPresent();
        return accountId ? Column.plain(column.id(), column.name(), ColumnType.UUID) : column;
    }

    private static Optional<Link> carriedOver(Access access, Table base, Link link, List<Column> columns) {
        if (!(link instanceof Link.Reference)
                && !access.fields(base).readable(link).isTrue()) {
            return Optional.empty();
        }
        return switch (link) {
            case Link.Reference to ->
                from(to.join(), to.name(), columns)
                        .map(join -> new Link.Reference(to.name(), to.targetId(), to.relation(), join, to.onDelete()));
            case Link.Referrers back ->
                from(back.join(), "", columns)
                        .map(join -> new Link.Referrers(
                                back.name(), back.targetId(), back.relation(), join, back.onDelete(), back.toMany()));
            case Link.Through via ->
                from(via.near(), "", columns)
                        .map(join -> new Link.Through(
                                via.name(), via.targetId(), via.relation(), join, via.far(), via.owning()));
        };
    }

    private static Optional<Join> from(Join join, String otherName, List<Column> columns) {
        return columns.stream()
                .filter(column -> (column.name().equals(join.from().name())
                                || column.name().equals(otherName))
                        && column.kind() == join.from().kind())
                .findFirst()
                .map(column -> new Join(column, join.target(), join.to()));
    }
}
