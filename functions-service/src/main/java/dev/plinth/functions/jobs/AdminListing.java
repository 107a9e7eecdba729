package dev.plinth.functions.jobs;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Shows an admin the records of one system table. Blocks.
 *
 * @param shown the record whose components are the fields to show
 */
public record AdminListing(Bus bus, String table, Class<? extends Record> shown) {
    public Selection selection() {
        return new Selection(RecordBinder.keysOf(shown), List.of());
    }

    public List<JsonNode> all(Filter filter, String sort) {
        return new SystemRecords<>(bus, table, JsonNode.class, selection())
                .list(filter, SortKey.parse(sort), 0, Query.UNLIMITED);
    }

    public Optional<JsonNode> first(Filter filter) {
        return new SystemRecords<>(bus, table, JsonNode.class, selection()).first(filter);
    }

    public Optional<JsonNode> first(Filter filter, String sort) {
        return new SystemRecords<>(bus, table, JsonNode.class, selection())
                .list(filter, SortKey.parse(sort), 0, 1).stream().findFirst();
    }

    /** One page of the records that match both the filter and the request. */
    public JobReply page(JobRequest.History request, Filter filter, String sort) {
        List<Filter> parts = new ArrayList<>(List.of(filter));
        request.narrowing().forEach((field, value) -> parts.add(Filter.where(field, Operator.EQUAL, value)));
        Query query = new Query(
                new Filter.And(parts),
                SortKey.parse(sort),
                selection(),
                (request.page() - 1L) * request.perPage(),
                request.perPage());
        Page page = bus.call(
                        RecordsContract.LIST,
                        new ListRequest(
                                Scope.SYSTEM,
                                table,
                                query,
                                null,
                                null,
                                Set.of(ListRequest.Count.FILTERED),
                                Rendering.PLAIN))
                .await();
        return JobReply.of(new JobReply.JobPage(
                request.page(),
                request.perPage(),
                page.filtered(),
                Math.ceilDiv(page.filtered(), request.perPage()),
                Json.read(page.items(), JsonNode.class).valueStream().toList()));
    }

    /** The record that a write answered with. */
    public static JsonNode written(WriteReply.Outcome outcome) {
        return Json.read(requireNonNull(outcome.record()).json(), JsonNode.class);
    }

    public static PlinthException missing(String kind, String name) {
        return ErrorCode.NOT_FOUND.because("There is no " + kind + " " + Json.excerpt(TextNode.valueOf(name)) + ".");
    }
}
