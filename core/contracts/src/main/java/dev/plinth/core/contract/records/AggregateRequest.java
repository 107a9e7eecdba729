package dev.plinth.core.contract.records;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Scope;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.settings.Limits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Groups and measures, spelled as in the API. Each item of the answer has these spellings as its keys.
 *
 * @param groupBy such as {@code customer.Country} or {@code month(InvoiceDate)}
 * @param measures such as {@code count()} or {@code sum(Total)}
 * @param sort any of the above, with a leading {@code -} for descending
 */
public record AggregateRequest(
        Scope scope,
        String table,
        Filter filter,
        @Nullable String search,
        List<String> groupBy,
        List<String> measures,
        List<String> sort,
        long offset,
        int limit,
        Rendering rendering) {
    public static final String COUNT = "count()";

    /**
     * As REST's parameters and a script's options spell it. Lists have commas.
     *
     * @param perPage null for all groups, or on a later page for the most that a page may hold
     */
    public record Spelling(
            Filter filter,
            @Nullable String search,
            @Nullable String groupBy,
            @Nullable String aggregate,
            @Nullable String sort,
            int page,
            @Nullable Integer perPage) {
        public AggregateRequest request(Scope scope, String table, Rendering rendering, Limits limits) {
            int size = requireNonNullElse(perPage, limits.perPage());
            return new AggregateRequest(
                    scope,
                    table,
                    filter,
                    search,
                    PathSyntax.list(groupBy),
                    PathSyntax.list(requireNonNullElse(aggregate, COUNT)),
                    PathSyntax.list(sort),
                    (long) (page - 1) * size,
                    perPage != null || page > 1 ? size : Query.UNLIMITED,
                    rendering);
        }
    }
}
