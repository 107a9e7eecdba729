package dev.plinth.query.search;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.query.plan.Projection;
import dev.plinth.query.read.KeyedSelect;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Applies a condition to a search, and still returns as many hits as were asked for. It tries post-filtering first: it
 * checks a few more hits than are wanted, which is enough when most rows pass. Then pre-filtering: it gives the index
 * the keys of all the rows that pass. If those are too many to list, it post-filters more and more hits.
 */
final class FilteredSearch {
    private static final int MOST_KEYS = 100_000;
    private static final int MOST_COMPOSITE_KEYS = 5_000;
    private static final int MOST_CHECKED = 500_000;
    private static final int WIDENING = 4;

    private final KeyedSelect select;
    private final Condition condition;
    private final boolean trustsIndex;
    private @Nullable Future<List<String>> passing;

    /** @param trustsIndex whether a row that the index has may be taken to exist */
    FilteredSearch(KeyedSelect select, Condition condition, boolean trustsIndex) {
        this.select = select;
        this.condition = condition;
        this.trustsIndex = trustsIndex;
    }

    Future<List<Hit>> best(Ranking ranking, int count) {
        if (condition.isTrue() && trustsIndex) {
            return ranking.top(count, null);
        }
        int first = Math.min(MOST_CHECKED, WIDENING * count + 10);
        Future<Optional<List<Hit>>> quick =
                passing == null ? check(ranking, count, first) : Future.succeededFuture(Optional.empty());
        return quick.compose(hits -> hits.map(Future::succeededFuture)
                .orElseGet(() -> passing()
                        .compose(keys ->
                                keys.size() <= MOST_KEYS ? ranking.top(count, keys) : widen(ranking, count, first))));
    }

    /** The rows that the ranking has at all, as a condition. Some of them may not pass this search's condition. */
    Future<Condition> members(Ranking ranking) {
        int most = select.table().key().size() == 1 ? MOST_KEYS : MOST_COMPOSITE_KEYS;
        return ranking.top(most + 1, null)
                .compose(hits -> hits.size() <= most
                        ? Future.succeededFuture(hits)
                        : passing()
                                .compose(keys -> keys.size() <= MOST_KEYS
                                        ? ranking.top(most + 1, keys)
                                        : Future.succeededFuture(hits)))
                .map(hits -> {
                    if (hits.size() > most) {
                        throw ErrorCode.LIMIT_EXCEEDED.because(
                                "More than " + most
                                        + " records match the search, which is too many to sort or count. Narrow it, or give skipTotal and no sort.");
                    }
                    return RowKeys.matching(select.table(), keysOf(hits));
                });
    }

    static List<String> keysOf(List<Hit> hits) {
        return hits.stream().map(Hit::key).toList();
    }

    private Future<List<Hit>> widen(Ranking ranking, int count, int asked) {
        return check(ranking, count, asked).compose(hits -> {
            if (hits.isEmpty() && asked == MOST_CHECKED) {
                throw ErrorCode.LIMIT_EXCEEDED.because(
                        "Too few of the best " + MOST_CHECKED + " records pass the filter and the rules, yet more than "
                                + MOST_KEYS + " others do. Narrow the filter.");
            }
            return hits.map(Future::succeededFuture)
                    .orElseGet(() -> widen(ranking, count, Math.min(MOST_CHECKED, WIDENING * asked)));
        });
    }

    /** Empty when too few of that many hits pass, and there are more. */
    private Future<Optional<List<Hit>>> check(Ranking ranking, int count, int asked) {
        return ranking.top(asked, null)
                .compose(hits -> select.rows(new Projection(), condition, keysOf(hits))
                        .map(rows -> Optional.of(hits.stream()
                                        .filter(hit -> rows.containsKey(hit.key()))
                                        .limit(count)
                                        .toList())
                                .filter(passed -> passed.size() == count || hits.size() < asked)));
    }

    private Future<List<String>> passing() {
        if (passing == null) {
            passing = select.keys(condition, MOST_KEYS + 1);
        }
        return passing;
    }
}
