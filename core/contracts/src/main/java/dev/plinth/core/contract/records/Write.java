package dev.plinth.core.contract.records;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.filter.Filter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One change to a table. {@code values} is a record as the API takes it, and {@code selection} what to answer. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
public sealed interface Write {
    String table();

    record Create(String table, ObjectNode values, Selection selection) implements Write {}

    /** @param ifMatch an {@code If-Match} header's value */
    record Update(
            String table,
            String id,
            ObjectNode values,
            @Nullable String ifMatch,
            Selection selection) implements Write {}

    /** Updates the record whose key is among the values, or else creates it. */
    record Upsert(String table, ObjectNode values, Selection selection) implements Write {}

    /**
     * Updates the record that has the values' unique key, or else creates it.
     *
     * @param uniqueKey the fields of the primary key or of a unique index
     */
    record UpsertOn(String table, List<String> uniqueKey, ObjectNode values, Selection selection) implements Write {}

    /** Answers with the key alone. */
    record Delete(String table, String id, @Nullable String ifMatch) implements Write {}

    /**
     * Updates every matching record, under a lock.
     *
     * @param orCreate the record to create when none matches
     */
    record UpdateWhere(
            String table,
            Filter filter,
            ObjectNode values,
            @Nullable ObjectNode orCreate) implements Write {}

    record DeleteWhere(String table, Filter filter) implements Write {}

    /**
     * A compare-and-set. It locks the records that match {@code expected}. If there are any, it gives them the values
     * and then makes the dependent writes. If there are none it writes nothing, which is not an error: its outcome then
     * says that no record was affected.
     *
     * @param dependent on any tables; they have no outcomes of their own
     */
    record Conditional(String table, Filter expected, ObjectNode values, List<Write> dependent) implements Write {}
}
