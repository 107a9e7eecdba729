package dev.plinth.query.search;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.query.plan.ListScope;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.query.read.Lister;
import io.vertx.core.Future;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** {@code search=} on a table that has a keyword index. With no sort, the best match comes first. */
public final class KeywordLists {
    /** A cursor into the order of relevance is this and an offset. No cursor of another order looks like it. */
    private static final String CURSOR = "rank-";

    private static final int DEEPEST = 100_000;

    private final SearchContext engine;
    private final Lister lister;

    public KeywordLists(SearchContext engine, Lister lister) {
        this.engine = engine;
        this.lister = lister;
    }

    public static boolean serves(Table table, @Nullable String search) {
        return search != null && !search.isBlank() && table.definition().search() != null;
    }

    public Future<Page> list(Access access, Table table, ListRequest request) {
        if (!request.query().sort().isEmpty()) {
            return covered(access, table, request.query().filter(), request.search())
                    .compose(found -> lister.list(access, table, found, request));
        }
        ListScope listable = ListScope.of(access, table, request.query().filter(), null);
        RecordPlan plan = RecordPlan.of(access, table, request.query().selection(), request.rendering());
        return ranking(access, table, request.search())
                .compose(ranking -> ranked(access, plan, listable, ranking, request));
    }

    /** As {@link ListScope#of}, but through the keyword index if the table has one. */
    public Future<ListScope> covered(Access access, Table table, Filter filter, @Nullable String search) {
        if (!serves(table, search)) {
            return Future.succeededFuture(ListScope.of(access, table, filter, search));
        }
        ListScope listable = ListScope.of(access, table, filter, null);
        return ranking(access, table, search)
                .compose(new FilteredSearch(engine.select(table), listable.matching(), true)::members)
                .map(members -> new ListScope(listable.permitted(), Condition.and(listable.matching(), members)));
    }

    private Future<Ranking> ranking(Access access, Table table, @Nullable String search) {
        List<Column> columns = new SearchableColumns(access, table).keywordColumns();
        return engine.indexes(table).map(indexes -> indexes.matching(requireNonNull(search), columns));
    }

    private Future<Page> ranked(
            Access access, RecordPlan plan, ListScope listable, Ranking ranking, ListRequest request) {
        boolean unlimited = request.query().limit() == Query.UNLIMITED;
        int offset = offset(request);
        int end = offset + Lister.limitOf(request.query().limit(), access.limits());
        FilteredSearch sieve = new FilteredSearch(engine.select(plan.table()), listable.matching(), true);
        return sieve.best(ranking, end + 1).compose(hits -> {
            boolean more = hits.size() > end;
            if (more && unlimited) {
                throw ErrorCode.LIMIT_EXCEEDED.because(
                        "More than " + end + " records match (MAX_RESPONSE_ROWS). Ask for them in pages.");
            }
            Future<Long> filtered = count(
                    request,
                    ListRequest.Count.FILTERED,
                    () -> more
                            ? sieve.members(ranking)
                                    .compose(members -> engine.reader()
                                            .count(plan.table(), Condition.and(listable.matching(), members)))
                            : Future.succeededFuture((long) hits.size()));
            Future<Long> total = count(
                    request, ListRequest.Count.TOTAL, () -> engine.reader().count(plan.table(), listable.permitted()));
            Future<byte[]> items = items(
                    plan,
                    listable,
                    hits.stream().limit(end).skip(offset).map(Hit::key).toList());
            return Future.all(items, filtered, total)
                    .map(_ -> new Page(
                            items.result(),
                            filtered.result(),
                            total.result(),
                            more && end > offset ? CURSOR + end : null));
        });
    }

    private Future<byte[]> items(RecordPlan plan, ListScope listable, List<String> keys) {
        return engine.select(plan.table())
                .rows(plan.projection(), listable.matching(), keys)
                .compose(rows -> lister.presenter()
                        .array(
                                plan,
                                keys.stream()
                                        .map(rows::get)
                                        .filter(Objects::nonNull)
                                        .toList()));
    }

    private static Future<Long> count(ListRequest request, ListRequest.Count kind, Supplier<Future<Long>> counting) {
        return request.counts().contains(kind) ? counting.get() : Future.succeededFuture(Page.NOT_COUNTED);
    }

    private static int offset(ListRequest request) {
        String cursor = requireNonNullElse(request.cursor(), "");
        if (!cursor.isEmpty() && (request.query().offset() > 0 || !cursor.matches(CURSOR + "\\d{1,9}"))) {
            throw ErrorCode.INVALID_REQUEST.because("Give either a page, or a cursor that this search gave.");
        }
        long offset = cursor.isEmpty() ? request.query().offset() : Long.parseLong(cursor.substring(CURSOR.length()));
        if (offset > DEEPEST) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "Only the best " + DEEPEST + " matches of a search can be paged through.");
        }
        return (int) offset;
    }
}
