package dev.plinth.gateway.graphql.plan;

import dev.plinth.core.contract.records.AggregateRequest;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.RecordsContract.GetRequest;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.schema.Table;
import org.jspecify.annotations.Nullable;

/** One root field of an operation: where its value comes from, and what is to be shown of it. */
public record PlannedField(String key, Source source, ResultShape shape) {
    /** At most one request to the engine, whatever the field selects. */
    public sealed interface Source {}

    public record Listing(ListRequest request) implements Source {}

    public record Lookup(GetRequest request) implements Source {}

    public record Aggregation(AggregateRequest request) implements Source {}

    public record Searching(SearchContract.OfTable request) implements Source {}

    public record Writing(WriteRequest request) implements Source {}

    /** @param relations what to read of each changed record, besides what its event holds */
    public record Watching(
            Table table, Filter filter, @Nullable String since, Selection relations) implements Source {}

    /** A value that needs no table, such as introspection's. */
    public record Known(byte[] json) implements Source {}
}
