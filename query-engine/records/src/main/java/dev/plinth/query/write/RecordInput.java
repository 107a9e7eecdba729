package dev.plinth.query.write;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.RecordId;
import dev.plinth.core.value.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A record as a write gives it, with every value checked against its column. A field that is absent here is left as
 * it is, or to its default.
 */
final class RecordInput {
    private static final int OWN_BYTES = 512;

    private final Table table;
    private final @Nullable Object[] values;
    private final BitSet given = new BitSet();
    private final List<Increment> increments = new ArrayList<>();
    private final List<NestedParent> parents = new ArrayList<>();
    private final List<Members> members = new ArrayList<>();
    private final BitSet vouchedFor = new BitSet();

    /** {@code {"views+": 1}} */
    record Increment(Column column, BigDecimal amount) {}

    /** A related record to write, with its key if it gives one. */
    record Nested(ObjectNode record, @Nullable Object key) {
        /** With a key it links that row, and a rule on the relation must see it so. */
        JsonNode asBody() {
            return key == null ? record : Json.tree(key);
        }
    }

    /** A record to write before this one can refer to it. */
    record NestedParent(Link.Reference link, Nested nested) {}

    /** The whole new set of a relation that is stored outside this row: keys to link, and records to write and link. */
    record Members(Link link, List<List<Object>> keys, List<Nested> records, List<RecordId> compositeIds) {}

    RecordInput(Table table) {
        this.table = table;
        this.values = new Object[table.columns().size()];
    }

    Table table() {
        return table;
    }

    boolean has(Column column) {
        return given.get(table.positionOf(column));
    }

    @Nullable
    Object value(Column column) {
        return values[table.positionOf(column)];
    }

    /** The columns that have a value, in the table's order. */
    List<Column> columns() {
        return given.stream().mapToObj(table.columns()::get).toList();
    }

    /** Equal for inputs that give the same columns. */
    BitSet columnSet() {
        return given;
    }

    void set(Column column, @Nullable Object value) {
        given.set(table.positionOf(column));
        values[table.positionOf(column)] = value;
    }

    void unset(Column column) {
        given.clear(table.positionOf(column));
    }

    /** Takes back whatever is given for a field, under any of its names. */
    void remove(String field) {
        table.columnBehind(field).ifPresent(column -> {
            unset(column);
            parents.removeIf(parent -> parent.link().join().from().equals(column));
        });
        members.removeIf(set -> set.link().name().equals(field));
    }

    /** Refers to a row that this same request is writing or a hook chose, so that the right to view it is not asked for. */
    void link(Column foreignKey, @Nullable Object key) {
        set(foreignKey, key);
        vouchedFor.set(table.positionOf(foreignKey));
    }

    boolean isVouchedFor(Column foreignKey) {
        return vouchedFor.get(table.positionOf(foreignKey));
    }

    /** About the heap that it takes, without its nested records. */
    long size() {
        return OWN_BYTES
                + columns().stream()
                        .mapToLong(column -> RecordSize.of(value(column)))
                        .sum();
    }

    /** The key, if all of it is given. */
    Optional<List<Object>> key() {
        List<Object> key =
                table.key().stream().map(this::value).filter(Objects::nonNull).toList();
        return key.size() == table.key().size() ? Optional.of(key) : Optional.empty();
    }

    List<Increment> increments() {
        return increments;
    }

    List<NestedParent> parents() {
        return parents;
    }

    List<Members> members() {
        return members;
    }

    /**
     * What rules read as {@code @request.body}: each field under every name it has and in its stored form, so that no
     * other spelling of a write slips past a rule.
     */
    JsonNode asBody() {
        ObjectNode body = Json.object();
        for (Column column : columns()) {
            body.set(column.name(), Values.toJson(column, value(column)));
            table.referenceOn(column).ifPresent(link -> body.set(link.name(), body.get(column.name())));
        }
        increments.forEach(increment -> body.put(increment.column().name(), increment.amount()));
        parents.forEach(parent -> List.of(
                        parent.link().name(), parent.link().join().from().name())
                .forEach(name -> body.set(name, parent.nested().asBody())));
        for (Members set : members) {
            ArrayNode items = body.putArray(set.link().name());
            set.records().forEach(nested -> items.add(nested.asBody()));
            set.keys().forEach(key -> items.add(Json.tree(key.getFirst())));
        }
        return body;
    }
}
