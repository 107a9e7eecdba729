package dev.plinth.core.contract.records;

import dev.plinth.core.access.Scope;
import dev.plinth.core.filter.Filter;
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
        Rendering rendering) {}
