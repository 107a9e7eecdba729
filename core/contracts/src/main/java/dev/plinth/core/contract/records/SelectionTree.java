package dev.plinth.core.contract.records;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds a selection from {@code fields}, {@code expand} and {@code deep}. A level that names no field shows its defaults. */
public final class SelectionTree {
    private static final Set<String> DEEP_KEYS = Set.of("filter", "sort", "limit", "page", "fields", "deep");

    private final Limits limits;
    private final int depth;
    private final Set<String> fields = new LinkedHashSet<>();
    private final Map<String, SelectionTree> relations = new LinkedHashMap<>();
    private boolean narrowed;
    private JsonNode options = MissingNode.getInstance();

    private SelectionTree(Limits limits, int depth) {
        if (depth > limits.relationDepth()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "Relations are nested more than " + limits.relationDepth() + " deep (MAX_RELATION_DEPTH).");
        }
        this.limits = limits;
        this.depth = depth;
    }

    public static Selection of(
            @Nullable String fields, @Nullable String expand, Rendering.Layout layout, Limits limits) {
        return root(fields, expand, layout, limits).selection();
    }

    /** @param deep JSON, as text */
    public static Selection of(
            @Nullable String fields,
            @Nullable String expand,
            @Nullable String deep,
            Rendering.Layout layout,
            Limits limits) {
        SelectionTree root = root(fields, expand, layout, limits);
        if (deep != null && !deep.isBlank()) {
            root.deepen(Json.parseInput(deep, limits.jsonDepth()), layout);
        }
        return root.selection();
    }

    private static SelectionTree root(
            @Nullable String fields, @Nullable String expand, Rendering.Layout layout, Limits limits) {
        SelectionTree root = new SelectionTree(limits, 0);
        PathSyntax.list(expand).forEach(path -> root.descend(PathSyntax.path(path)));
        PathSyntax.list(fields).forEach(path -> root.select(PathSyntax.path(path), layout));
        return root;
    }

    private SelectionTree descend(List<String> path) {
        SelectionTree level = this;
        for (String name : path) {
            SelectionTree parent = level;
            level = parent.relations.computeIfAbsent(name, _ -> new SelectionTree(limits, parent.depth + 1));
        }
        return level;
    }

    /** Where related records sit under {@code expand}, a path may say so: {@code expand.author.name}. */
    private void select(List<String> path, Rendering.Layout layout) {
        narrowed = true;
        boolean underExpand =
                layout == Rendering.Layout.EXPANDED && path.getFirst().equals("expand");
        List<String> rest = underExpand ? path.subList(1, path.size()) : path;
        if (rest.size() > 1
                || (underExpand && !rest.isEmpty() && !rest.getFirst().equals(Selection.ALL))) {
            descend(rest.subList(0, 1))
                    .select(rest.size() > 1 ? rest.subList(1, rest.size()) : List.of(Selection.ALL), layout);
        } else if (!underExpand) {
            fields.add(rest.getFirst());
        }
    }

    private void deepen(JsonNode deep, Rendering.Layout layout) {
        if (!deep.isObject()) {
            throw invalid("deep must be an object of relations, such as {\"tracks\":{\"limit\":5}}");
        }
        deep.properties().forEach(entry -> {
            JsonNode given = entry.getValue();
            if (!given.isObject() || !given.propertyStream().allMatch(option -> DEEP_KEYS.contains(option.getKey()))) {
                throw invalid(
                        "deep." + entry.getKey() + " must be an object of filter, sort, limit, page, fields and deep");
            }
            SelectionTree level = descend(List.of(entry.getKey()));
            level.options = given;
            PathSyntax.list(level.textOption("fields")).forEach(path -> level.select(PathSyntax.path(path), layout));
            if (given.has("deep")) {
                level.deepen(given.get("deep"), layout);
            }
        });
    }

    private Selection selection() {
        List<Selection.Expansion> expansions = relations.entrySet().stream()
                .map(entry -> new Selection.Expansion(
                        entry.getKey(), entry.getKey(), entry.getValue().query()))
                .toList();
        return new Selection(narrowed ? List.copyOf(fields) : Selection.DEFAULT.fields(), expansions);
    }

    private Query query() {
        int limit = countOption("limit", 0, 0);
        int page = countOption("page", 1, 1);
        if (page > 1 && limit == 0) {
            throw invalid("A page in deep needs a limit");
        }
        return new Query(
                Filters.parse(options.path("filter"), limits),
                SortKey.parse(textOption("sort")),
                selection(),
                (long) (page - 1) * limit,
                limit == 0 ? Query.UNLIMITED : limit);
    }

    /** A comma-separated string, or an array of strings. */
    private @Nullable String textOption(String name) {
        JsonNode given = options.path(name);
        if (given.isArray() && given.valueStream().allMatch(JsonNode::isTextual)) {
            return given.valueStream().map(JsonNode::textValue).collect(joining(","));
        }
        if (!given.isTextual() && !given.isMissingNode()) {
            throw invalid(name + " in deep must be a string or an array of strings");
        }
        return given.textValue();
    }

    private int countOption(String name, int fallback, int lowest) {
        JsonNode given = options.path(name);
        if (!given.isMissingNode() && (!given.isInt() || given.intValue() < lowest)) {
            throw invalid(name + " in deep must be a whole number from " + lowest);
        }
        return given.asInt(fallback);
    }

    private static PlinthException invalid(String message) {
        return ErrorCode.INVALID_REQUEST.because(message + ".");
    }
}
