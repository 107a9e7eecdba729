package dev.plinth.core.filter;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import org.jspecify.annotations.Nullable;

/** Reads a filter in either form: one that starts with a brace is JSON. */
public final class Filters {
    private Filters() {}

    /** A caller's filter. A blank one matches everything. */
    public static Filter parse(@Nullable String text, Limits limits) {
        return read(text == null ? "" : text, limits, false);
    }

    /** A caller's filter that arrives as JSON: an object, or a string in either form. */
    public static Filter parse(JsonNode json, Limits limits) {
        if (json.isNull() || json.isMissingNode() || json.isTextual()) {
            return parse(json.textValue(), limits);
        }
        return new JsonFilterParser(new FilterBudget(limits), false).parse(json);
    }

    /** A rule. Only here is a JSON string such as {@code "@now"} a variable; in a caller's filter it stays text. */
    public static Filter parseRule(String text, Limits limits) {
        return read(text, limits, true);
    }

    private static Filter read(String text, Limits limits, boolean rule) {
        if (text.isBlank()) {
            return Filter.EVERYTHING;
        }
        FilterBudget budget = new FilterBudget(limits);
        if (!text.stripLeading().startsWith("{")) {
            return new TextFilterParser(text, budget).parse();
        }
        JsonNode json;
        try {
            json = Json.parseInput(text, Math.max(limits.jsonDepth(), 2 * limits.filterDepth() + 4));
        } catch (PlinthException malformed) {
            throw ErrorCode.INVALID_FILTER.because("In the filter: " + malformed.getMessage());
        }
        return new JsonFilterParser(budget, rule).parse(json);
    }
}
