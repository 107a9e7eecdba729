package dev.plinth.query.search;

import dev.plinth.core.contract.search.Hit;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An order of a table's rows, which an index knows. */
@FunctionalInterface
interface Ranking {
    /**
     * The best rows, and fewer than {@code count} only when there are no more.
     *
     * @param among the only rows to consider; null for all
     */
    Future<List<Hit>> top(int count, @Nullable List<String> among);
}
