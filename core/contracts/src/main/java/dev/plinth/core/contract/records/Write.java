package dev.plinth.core.contract.records;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.filter.Filter;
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

    /** Answers with the key alone. */
    record Delete(String table, String id, @Nullable String ifMatch) implements Write {}

    /**
     * Updates every matching record under a lock, so that the filter can serve as a compare-and-set.
     *
     * @param orCreate the record to create when none matches
     */
    record UpdateWhere(
            String table,
            Filter filter,
            ObjectNode values,
            @Nullable ObjectNode orCreate) implements Write {}

    record DeleteWhere(String table, Filter filter) implements Write {}
}
