package dev.plinth.query.write;

import com.fasterxml.jackson.databind.node.DecimalNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Identifiers;
import dev.plinth.core.value.Values;
import dev.plinth.store.write.Row;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Works out the values that a write implies but does not give. */
final class ImpliedValues {
    private ImpliedValues() {}

    /** Fills in generated keys, times and defaults. An adopted table's own defaults are left to its database. */
    static void ofCreate(RecordInput input, Instant now) {
        Table table = input.table();
        addToDefaults(input, now);
        for (Column column : table.columns()) {
            if (input.has(column) || column.countedByStore()) {
                continue;
            }
            Object value = switch (column.origin()) {
                case CREATION_TIME, UPDATE_TIME -> now.truncatedTo(ChronoUnit.MILLIS);
                case GENERATED -> column.kind() == ValueKind.UUID ? Identifiers.uuid(now) : Identifiers.text();
                case GIVEN -> Values.defaultOf(column, now);
            };
            if (value == null && table.definition().kind() == TableDefinition.Kind.ADOPTED) {
                continue;
            }
            if (value == null && !column.nullable()) {
                String field = table.referenceOn(column).map(Link::name).orElse(column.name());
                throw ErrorCode.INVALID_VALUE
                        .because("\"" + field + "\" is required.")
                        .with("field", field);
            }
            input.set(column, value);
        }
    }

    /** Applies increments to the locked row's values, and refuses a change to a column that is not updatable. */
    static void ofUpdate(PreparedWrite draft, Row row, RowStore rows) {
        RecordInput input = draft.input();
        addToRow(input, row, rows);
        for (Column column : input.columns()) {
            if (column.updatable() || column.keptByClock()) {
                continue;
            }
            boolean knownUnchanged =
                    draft.access().fields(row.table()).readable(column).isTrue()
                            && same(column, input.value(column), rows.valueOf(row, column));
            if (!knownUnchanged) {
                throw unchangeable(column);
            }
        }
    }

    /** Turns a new record's increments into values. */
    static void addToDefaults(RecordInput input, Instant now) {
        input.increments().forEach(increment -> add(input, increment, Values.defaultOf(increment.column(), now)));
        input.increments().clear();
    }

    /** Turns the increments to a locked row into values. */
    static void addToRow(RecordInput input, Row row, RowStore rows) {
        input.increments().forEach(increment -> add(input, increment, rows.valueOf(row, increment.column())));
        input.increments().clear();
    }

    /** A record that is sent back whole repeats its key, which is no write. */
    static void dropKey(RecordInput input, Row row) {
        for (Column column : row.table().key()) {
            if (input.has(column) && !same(column, input.value(column), row.value(column))) {
                throw unchangeable(column);
            }
            input.unset(column);
        }
    }

    private static void add(RecordInput input, RecordInput.Increment increment, @Nullable Object current) {
        Column column = increment.column();
        if (input.has(column)) {
            throw ErrorCode.INVALID_VALUE
                    .because("Give \"" + column.name() + "\" or \"" + column.name() + "+\", not both.")
                    .with("field", column.name());
        }
        BigDecimal sum =
                current == null ? increment.amount() : new BigDecimal(current.toString()).add(increment.amount());
        input.set(column, Values.toStore(column, column.name(), DecimalNode.valueOf(sum)));
    }

    private static boolean same(Column column, @Nullable Object given, @Nullable Object stored) {
        return (given != null && stored != null && column.kind().isOrdered())
                ? Values.compare(column.kind(), given, stored) == 0
                : Objects.deepEquals(given, stored);
    }

    private static PlinthException unchangeable(Column column) {
        return ErrorCode.INVALID_VALUE
                .because("\"" + column.name() + "\" cannot be changed once the record exists.")
                .with("field", column.name());
    }
}
