package dev.plinth.functions.jobs;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Scope;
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
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Shows an admin the records of one system table. Blocks.
 *
 * @param fields those to show
 */
public record AdminListing(Bus bus, String table, List<String> fields) {
    public Selection selection() {
        return new Selection(fields, List.of());
    }

    public List<JsonNode> all(Filter filter, String sort) {
        return new SystemRecords<>(bus, table, JsonNode.class, selection())
                .list(filter, SortKey.parse(sort), 0, Query.UNLIMITED);
    }

    public Optional<JsonNode> first(Filter filter) {
        return new SystemRecords<>(bus, table, JsonNode.class, selection()).first(filter);
    }

    /**
     * One page, newest first, in the envelope of the collection style.
     *
     * @param narrowing the fields that a parameter of the same name may narrow it by
     */
    public JobReply page(JobRequest request, Filter filter, String sort, String... narrowing) {
        List<Filter> parts = new ArrayList<>(List.of(filter));
        for (String field : narrowing) {
            Optional.ofNullable(request.parameters().get(field))
                    .ifPresent(value -> parts.add(Filter.where(field, Operator.EQUAL, checked(field, value))));
        }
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
        return new JobReply(Json.object()
                .put("page", request.page())
                .put("perPage", request.perPage())
                .put("totalItems", page.filtered())
                .put("totalPages", Math.ceilDiv(page.filtered(), request.perPage()))
                .set("items", Json.read(page.items(), JsonNode.class)));
    }

    /** The record that a write answered with. */
    public static JsonNode written(WriteReply.Outcome outcome) {
        return Json.read(requireNonNull(outcome.record()).json(), JsonNode.class);
    }

    public static PlinthException missing(String kind, String name) {
        return ErrorCode.NOT_FOUND.because("There is no " + kind + " " + Json.excerpt(TextNode.valueOf(name)) + ".");
    }

    private static String checked(String field, String value) {
        List<String> statuses =
                Stream.of(JobStatus.values()).map(JobStatus::label).toList();
        if (field.equals("status") && !statuses.contains(value)) {
            throw Form.mistake(field, "must be one of " + String.join(", ", statuses));
        }
        return value;
    }
}
