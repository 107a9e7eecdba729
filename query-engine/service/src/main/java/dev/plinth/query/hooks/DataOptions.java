package dev.plinth.query.hooks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The options of a script's database call. */
record DataOptions(ObjectNode given) {
    private static final List<String> OF_RECORDS = List.of("filter", "sort", "page", "perPage", "fields", "expand");

    /** Refuses an option that the call does not take. */
    static DataOptions of(DataCall call) {
        List<String> known = switch (call.operation()) {
            case FIRST -> List.of("filter", "sort", "fields", "expand");
            case UPSERT -> List.of("onConflict", "fields", "expand");
            case AGGREGATE -> List.of("groupBy", "aggregate", "filter", "search", "sort", "page", "perPage");
            default -> OF_RECORDS;
        };
        call.options().fieldNames().forEachRemaining(name -> {
            if (!known.contains(name)) {
                throw ErrorCode.INVALID_REQUEST.because("There is no option " + Json.excerpt(TextNode.valueOf(name))
                        + "; there are " + String.join(", ", known.subList(0, known.size() - 1)) + " and "
                        + known.getLast() + ".");
            }
        });
        return new DataOptions(call.options());
    }

    Filter filter(Limits limits) {
        return Filters.parse(given.path("filter"), limits);
    }

    Selection selection() {
        List<String> fields = PathSyntax.list(text("fields")).stream()
                .map(field -> String.join(".", PathSyntax.path(field)))
                .toList();
        return new Selection(
                fields.isEmpty() ? Selection.DEFAULT.fields() : fields,
                expansions(PathSyntax.list(text("expand")).stream()
                        .map(PathSyntax::path)
                        .toList()));
    }

    @Nullable
    String text(String name) {
        if (given.hasNonNull(name) && !given.get(name).isTextual()) {
            throw ErrorCode.INVALID_REQUEST.because("The option " + name + " must be a string.");
        }
        return given.path(name).textValue();
    }

    /** A list that is given as an array of strings, or as one string with commas. */
    @Nullable
    String list(String name) {
        JsonNode list = given.path(name);
        return list.isArray() && list.valueStream().allMatch(JsonNode::isTextual)
                ? list.valueStream().map(JsonNode::textValue).collect(Collectors.joining(","))
                : text(name);
    }

    Optional<Integer> count(String name) {
        JsonNode count = given.path(name);
        if (given.hasNonNull(name) && (!count.isInt() || count.intValue() < 1)) {
            throw ErrorCode.INVALID_REQUEST.because("The option " + name + " must be a whole number from 1.");
        }
        return count.isInt() ? Optional.of(count.intValue()) : Optional.empty();
    }

    private static List<Selection.Expansion> expansions(List<List<String>> paths) {
        Map<String, List<List<String>>> byRelation = new LinkedHashMap<>();
        paths.stream()
                .filter(path -> !path.isEmpty())
                .forEach(path -> byRelation
                        .computeIfAbsent(path.getFirst(), _ -> new ArrayList<>())
                        .add(path.subList(1, path.size())));
        return byRelation.entrySet().stream()
                .map(relation -> new Selection.Expansion(
                        relation.getKey(),
                        relation.getKey(),
                        Query.of(new Selection(Selection.DEFAULT.fields(), expansions(relation.getValue())))))
                .toList();
    }
}
