package dev.plinth.gateway.records;

import static dev.plinth.gateway.records.RecordParameters.FILTER;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.Parameters;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads {@code filter=…} in either form, and {@code filter[views][_gte]=100}. Given together, all must hold. */
public final class FilterParameter {
    private static final String NAME = FILTER.name();
    private static final Pattern TAKES_ARRAY = Pattern.compile("[_$](and|or|in|nin|not_in|between)");

    private FilterParameter() {}

    public static Filter read(Parameters parameters, Limits limits) {
        Filter plain = Filters.parse(parameters.text(NAME), limits);
        ObjectNode bracketed = Json.object();
        parameters.all().forEach((name, values) -> {
            if (name.startsWith(NAME + "[")) {
                place(bracketed, keys(name, limits), values, name);
            }
        });
        return bracketed.isEmpty() ? plain : Filter.and(plain, Filters.parse(withArrays("", bracketed), limits));
    }

    private static List<String> keys(String name, Limits limits) {
        if (!name.endsWith("]")) {
            throw malformed(name);
        }
        List<String> keys =
                List.of(name.substring(NAME.length() + 1, name.length() - 1).split("]\\[", -1));
        if (keys.size() > 2 * limits.filterDepth()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "The filter has more than " + limits.filterDepth() + " levels (MAX_FILTER_DEPTH).");
        }
        return keys;
    }

    private static void place(ObjectNode parent, List<String> keys, List<String> values, String name) {
        String key = keys.getFirst();
        boolean appends = keys.size() == 2 && keys.getLast().isEmpty();
        if (keys.size() == 1 || appends) {
            JsonNode value = appends || values.size() > 1 ? Json.tree(values) : TextNode.valueOf(values.getFirst());
            if (parent.replace(key, value) != null) {
                throw malformed(name);
            }
        } else if (parent.has(key) && !parent.get(key).isObject()) {
            throw malformed(name);
        } else {
            place(parent.withObjectProperty(key), keys.subList(1, keys.size()), values, name);
        }
    }

    /** Below an operator that takes an array, {@code [0]} and {@code [1]} are its items. */
    private static JsonNode withArrays(String key, JsonNode node) {
        if (!(node instanceof ObjectNode object)) {
            return node;
        }
        object.properties().forEach(entry -> entry.setValue(withArrays(entry.getKey(), entry.getValue())));
        boolean numbered =
                object.propertyStream().allMatch(entry -> entry.getKey().matches("\\d{1,9}"));
        if (!numbered || !TAKES_ARRAY.matcher(key).matches()) {
            return object;
        }
        return Json.array()
                .addAll(object.propertyStream()
                        .sorted(Comparator.comparingInt(entry -> Integer.parseInt(entry.getKey())))
                        .map(Map.Entry::getValue)
                        .toList());
    }

    private static PlinthException malformed(String name) {
        return ErrorCode.INVALID_FILTER.because("The parameter " + Json.excerpt(TextNode.valueOf(name))
                + " is malformed or clashes with another; write filter[field][_operator]=value.");
    }
}
