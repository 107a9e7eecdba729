package dev.plinth.gateway.records;

import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SelectionTree;
import dev.plinth.core.contract.records.TreeRequest;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Parameters;

/** The parameters that the routes of records have in common. Other routes that list or filter take some too. */
public final class RecordParameters {
    public static final Parameter PAGE = Parameter.integer("page", 1, 1).shared();
    public static final Parameter PER_PAGE = Parameter.integer("perPage", 1, 30).shared();
    public static final Parameter FILTER =
            text("filter", "Text, as `views >= 100 AND title ~ 'post'`, or JSON, as `{\"views\":{\"_gte\":100}}`.");
    public static final Parameter SORT = text("sort", "Such as `-views,author.name`.");
    public static final Parameter FIELDS = text("fields", "Such as `id,title,author.name`.");
    public static final Parameter EXPAND = text("expand", "Such as `author,tracks.genre`.");

    static final Parameter LIMIT =
            Parameter.integer("limit", 0, 10).describedAs("0 for all.").shared();
    static final Parameter DEEP = text(
            "deep",
            "Options for each relation, as `{\"tracks\":{\"sort\":\"-id\",\"limit\":5}}`. Limits count for each parent.");
    static final Parameter SEARCH = text("search", "Words to find in the text columns.");
    static final Parameter CURSOR = text("cursor", "The `nextCursor` of the page before.");
    static final Parameter SKIP_TOTAL = Parameter.flag("skipTotal")
            .describedAs("Saves the count; totals are -1.")
            .shared();
    static final Parameter META = text("meta", "`totalCount`, `filterCount` or `*`.");
    static final Parameter RELATION = text("relation", "Needed when the table has more than one relation to itself.");
    static final Parameter DEPTH = Parameter.optionalInteger("depth", 1, TreeRequest.DEEPEST)
            .describedAs("The most levels to follow.")
            .shared();
    static final Parameter IF_MATCH = Parameter.header("If-Match")
            .describedAs("The record's `ETag`; the answer is 412 if it has changed since.")
            .sharedAs("ifMatch");

    private RecordParameters() {}

    static Selection selection(Parameters parameters, Rendering.Layout layout, Limits limits) {
        return SelectionTree.of(
                parameters.text(FIELDS), parameters.text(EXPAND), parameters.text(DEEP), layout, limits);
    }

    private static Parameter text(String name, String description) {
        return Parameter.text(name).describedAs(description).shared();
    }
}
