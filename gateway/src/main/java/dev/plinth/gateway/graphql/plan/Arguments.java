package dev.plinth.gateway.graphql.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.contract.search.SearchRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.graphql.schema.RecordType;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The arguments of one field, already coerced. Null stands for the default, except inside {@code input}. */
record Arguments(Map<String, Object> values, Limits limits) {
    @Nullable
    String text(String name) {
        return (String) values.get(name);
    }

    String id() {
        return requireNonNull(text("id"));
    }

    List<String> texts(String name) {
        return values.get(name) instanceof List<?> items
                ? PathSyntax.list(items.stream().map(String.class::cast).collect(joining(",")))
                : List.of();
    }

    Filter filter() {
        return Filters.parse(json("filter"), limits);
    }

    /** @param fallback 0 for {@link Query#UNLIMITED} */
    int limit(int fallback) {
        int limit = count("limit", fallback, 0);
        return limit == 0 ? Query.UNLIMITED : limit;
    }

    long offset(int limit) {
        int page = count("page", 1, 1);
        if (page > 1 && limit == Query.UNLIMITED) {
            throw ErrorCode.INVALID_REQUEST.because("The argument page needs a limit.");
        }
        return (long) (page - 1) * limit;
    }

    Query query(Selection selection, int limit) {
        return new Query(filter(), SortKey.parse(String.join(",", texts("sort"))), selection, offset(limit), limit);
    }

    Search search(Selection selection) {
        return SearchRequest.of((ObjectNode) Json.tree(values)).search(selection, limits);
    }

    /** The record to write, as REST would take it. */
    ObjectNode record(RecordType type) {
        ObjectNode record = Json.object();
        json("input")
                .properties()
                .forEach(field -> record.set(requireNonNull(type.inputs().get(field.getKey())), field.getValue()));
        JsonNode increment = json("increment");
        if (!increment.isObject() && !increment.isMissingNode() && !increment.isNull()) {
            throw ErrorCode.INVALID_REQUEST.because("The argument increment must be an object, such as {views: 1}.");
        }
        increment
                .properties()
                .forEach(field ->
                        record.set(type.inputs().getOrDefault(field.getKey(), field.getKey()) + "+", field.getValue()));
        return record;
    }

    private JsonNode json(String name) {
        Object value = values.get(name);
        return value == null ? MissingNode.getInstance() : Json.tree(value);
    }

    private int count(String name, int fallback, int lowest) {
        int count = values.get(name) instanceof Integer given ? given : fallback;
        if (count < lowest) {
            throw ErrorCode.INVALID_REQUEST.because("The argument " + name + " must be at least " + lowest + ".");
        }
        return count;
    }
}
