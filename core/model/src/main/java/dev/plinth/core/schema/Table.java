package dev.plinth.core.schema;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A table with its relations resolved: every physical column, and every link that leads from it. Immutable. */
public final class Table {
    private final TableDefinition definition;
    private final TableName tableName;
    private final List<Column> columns;
    private final List<Column> key;
    private final List<Link> links;
    private final List<Link> dependents;
    private final Map<String, Integer> positions = new HashMap<>();
    private final Map<String, Link> linksByName = new HashMap<>();
    private final Map<String, Link.Reference> referencesByColumn = new HashMap<>();

    public Table(TableDefinition definition, List<Column> columns, List<Link> links, List<Link> dependents) {
        this.definition = definition;
        this.tableName = definition.tableName();
        this.columns = List.copyOf(columns);
        this.key = definition.key();
        this.links = List.copyOf(links);
        this.dependents = List.copyOf(dependents);
        columns.forEach(column -> positions.put(column.name(), positions.size()));
        for (Link link : links) {
            linksByName.put(link.name(), link);
            if (link instanceof Link.Reference reference) {
                referencesByColumn.put(reference.join().from().name(), reference);
            }
        }
    }

    public TableDefinition definition() {
        return definition;
    }

    public long id() {
        return definition.id();
    }

    public String name() {
        return definition.name();
    }

    public String database() {
        return definition.database();
    }

    public TableName tableName() {
        return tableName;
    }

    /** The declared columns, then the foreign key columns that relations bring. */
    public List<Column> columns() {
        return columns;
    }

    public List<Column> key() {
        return key;
    }

    /** The links that have a name: this table's relations, then the named inverses of others. */
    public List<Link> links() {
        return links;
    }

    /** The ways to every row that refers to a row of this table, whether or not they have a name here. */
    public List<Link> dependents() {
        return dependents;
    }

    public Optional<Column> column(String name) {
        return Optional.ofNullable(positions.get(name)).map(columns::get);
    }

    /** The place of one of this table's columns in {@link #columns()}. */
    public int positionOf(Column column) {
        return requireNonNull(positions.get(column.name()));
    }

    public Optional<Link> link(String name) {
        return Optional.ofNullable(linksByName.get(name));
    }

    /** The relation that this column is the foreign key of. */
    public Optional<Link.Reference> referenceOn(Column column) {
        return Optional.ofNullable(referencesByColumn.get(column.name()));
    }

    /** The column that holds a field: itself, or a to-one relation's foreign key. */
    public Optional<Column> columnBehind(String field) {
        return linksByName.get(field) instanceof Link.Reference reference
                ? Optional.of(reference.join().from())
                : column(field);
    }

    /** Lists no alternatives, since the caller may not be allowed to know them. */
    public PlinthException unknownField(String name) {
        return ErrorCode.UNKNOWN_FIELD
                .because(name() + " has no field " + Json.excerpt(TextNode.valueOf(name))
                        + ". Names are case-sensitive.")
                .with("field", name);
    }

    @Override
    public String toString() {
        return name();
    }
}
