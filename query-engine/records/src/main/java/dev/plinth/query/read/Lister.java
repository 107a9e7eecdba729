package dev.plinth.query.read;

import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.ListRequest.Count;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract.GetRequest;
import dev.plinth.core.contract.records.RecordsContract.Rendered;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.RecordId;
import dev.plinth.query.plan.Cursors;
import dev.plinth.query.plan.EntityTags;
import dev.plinth.query.plan.ListScope;
import dev.plinth.query.plan.Paths;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.Function;

/** The whole read path: authorise and plan, execute, render. Every door reads records through it. */
public final class Lister {
    private final MeteredReader reader;
    private final RowBudget page;
    private final Presenter presenter;
    private final Limits limits;

    /** For one answer. */
    public Lister(MeteredReader reader, FieldCipher cipher, Limits limits) {
        this(reader, cipher, limits, RowBudget.UNLIMITED);
    }

    /** @param page where a page ends early, with a cursor to the rest, for a caller that walks a whole table */
    public Lister(MeteredReader reader, FieldCipher cipher, Limits limits, RowBudget page) {
        this.page = page;
        this.reader = reader;
        this.presenter = new Presenter(reader, cipher, limits);
        this.limits = limits;
    }

    public Presenter presenter() {
        return presenter;
    }

    public Future<Rendered> get(Access access, Table table, GetRequest request) {
        Condition visible = access.require(table, Action.VIEW);
        RecordPlan plan = RecordPlan.of(access, table, request.selection(), request.rendering());
        EntityTags tags = new EntityTags(access, plan);
        RecordId id = RecordKeys.require(table, request.id());
        return AmbiguousIds.refuse(reader, id, visible)
                .compose(_ -> reader.select(
                        plan.select(Condition.and(RecordKeys.matching(table, id.key()), visible), List.of(), 0, 1)))
                .compose(rows -> rows.isEmpty()
                        ? Future.failedFuture(RecordKeys.notFound(table, request.id()))
                        : presenter
                                .record(plan, rows.getFirst())
                                .map(json -> new Rendered(json, tags.of(rows.getFirst()))));
    }

    public Future<Page> list(Access access, Table table, ListRequest request) {
        return list(access, table, access.require(table, Action.LIST), request);
    }

    /** Lists among the permitted rows. */
    public Future<Page> list(Access access, Table table, Condition permitted, ListRequest request) {
        return list(
                access,
                table,
                ListScope.within(permitted, access, table, request.query().filter(), request.search()),
                request);
    }

    /** Lists rows that have been chosen already. It reads one more than the page, to learn whether another follows. */
    public Future<Page> list(Access access, Table table, ListScope scope, ListRequest request) {
        Query query = request.query();
        RecordPlan plan = RecordPlan.of(access, table, query.selection(), request.rendering());
        List<Order> order = new Paths(access).order(table, query.sort());
        Cursors cursors = new Cursors(plan, order);
        int limit = limitOf(query.limit(), limits);
        Function<Condition, Select> selecting =
                range -> plan.select(Condition.and(scope.matching(), range), order, query.offset(), limit + 1);
        return fill(ranges(request, cursors).stream().map(selecting).toList(), limit)
                .compose(found -> {
                    boolean more = found.cut() || found.rows().size() > limit;
                    if (more && query.limit() == Query.UNLIMITED) {
                        throw RelatedRows.tooManyRows(limits);
                    }
                    List<Object[]> rows =
                            found.rows().subList(0, Math.min(limit, found.rows().size()));
                    String next = more && limit > 0 ? cursors.after(rows.getLast()) : null;
                    reader.memory().charge(2 * HeapSize.of(next));
                    return presenter
                            .array(plan, rows)
                            .compose(items -> counted(
                                    table,
                                    scope,
                                    request,
                                    new Page(items, knownCount(request, rows, more), Page.NOT_COUNTED, next)));
                });
    }

    /** How many rows to ask for at most. */
    public static int limitOf(int asked, Limits limits) {
        requirePageFits(asked, limits);
        return asked == Query.UNLIMITED ? limits.responseRows() : asked;
    }

    public static void requirePageFits(int rows, Limits limits) {
        if (rows > limits.perPage()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "A page may hold at most " + limits.perPage() + " records (MAX_PER_PAGE).");
        }
    }

    private static List<Condition> ranges(ListRequest request, Cursors cursors) {
        String cursor = request.cursor();
        if (cursor == null || cursor.isEmpty()) {
            return List.of(Condition.TRUE);
        }
        if (request.query().offset() > 0) {
            throw ErrorCode.INVALID_REQUEST.because("Give either a cursor or a page, not both.");
        }
        return cursors.ranges(cursor);
    }

    private Future<PartialResult> fill(List<Select> ranges, int limit) {
        Future<PartialResult> found = reader.select(ranges.getFirst(), page);
        for (Select next : ranges.subList(1, ranges.size())) {
            found = found.compose(first -> first.cut() || first.rows().size() > limit
                    ? Future.succeededFuture(first)
                    : reader.select(next, page).map(first::followedBy));
        }
        return found;
    }

    /** The last page tells the count without a query. */
    private static long knownCount(ListRequest request, List<Object[]> rows, boolean more) {
        long offset = request.query().offset();
        boolean known = request.counts().contains(Count.FILTERED)
                && !more
                && request.cursor() == null
                && (offset == 0 || !rows.isEmpty());
        return known ? offset + rows.size() : Page.NOT_COUNTED;
    }

    private Future<Page> counted(Table table, ListScope scope, ListRequest request, Page page) {
        Future<Long> filtered = request.counts().contains(Count.FILTERED) && page.filtered() == Page.NOT_COUNTED
                ? reader.count(table, scope.matching())
                : Future.succeededFuture(page.filtered());
        return filtered.compose(matching -> (request.counts().contains(Count.TOTAL)
                        ? reader.count(table, scope.permitted())
                        : Future.succeededFuture(Page.NOT_COUNTED))
                .map(total -> new Page(page.items(), matching, total, page.nextCursor())));
    }
}
