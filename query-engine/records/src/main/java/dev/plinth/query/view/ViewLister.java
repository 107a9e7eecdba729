package dev.plinth.query.view;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.TextNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.access.Access;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.ViewRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.View;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.read.Lister;
import dev.plinth.query.read.MeteredReader;
import dev.plinth.store.admission.Admission;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.SqlViews;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Lists a view. Without a rule of its own it reads as the caller; with one it reads everything, for those who pass.
 * Either way, what the caller adds on top (filter, sort, expand) is theirs, under their rules.
 */
public final class ViewLister {
    private static final int DEFAULT_PER_PAGE = 30;

    /**
     * Shared out by table. It is larger than the connection queue, so that the connection queue decides between
     * clients.
     */
    private static final int MOST_UNDER_WAY = Admission.MOST_WAITING + 256;

    private final SqlViews views;
    private final FieldCipher cipher;
    private final Duration timeout;
    private final Procedures procedures;
    private final Cache<Described, List<Column>> descriptions =
            Caffeine.newBuilder().maximumSize(1_000).build();

    private record Described(long catalogVersion, String database, String sql) {}

    public ViewLister(Vertx vertx, SqlViews views, FieldCipher cipher, Duration timeout) {
        this.views = views;
        this.cipher = cipher;
        this.timeout = timeout;
        this.procedures = new Procedures(vertx, "SQL views", MOST_UNDER_WAY);
    }

    public Future<ViewRequest.Reply> list(MeteredReader reader, Access access, Table table, ViewRequest request) {
        Optional<View> found = table.definition().views().stream()
                .filter(view -> view.slug().equals(request.slug()))
                .findFirst();
        if (found.map(View::rule).isEmpty()) {
            access.require(table, Action.LIST);
        }
        View view = found.orElseThrow(() -> ErrorCode.TABLE_NOT_FOUND.because(
                table.name() + " has no view " + Json.excerpt(TextNode.valueOf(request.slug())) + "."));
        View.Saved defaults =
                view instanceof View.Saved saved ? saved : new View.Saved(view.slug(), null, null, null, null, null);
        int page = requireNonNullElse(
                request.page(), request.list().cursor() == null ? requireNonNullElse(defaults.page(), 1) : 1);
        int perPage = requireNonNullElse(request.perPage(), requireNonNullElse(defaults.perPage(), DEFAULT_PER_PAGE));
        Query asked = request.list().query();
        Query query = new Query(
                asked.filter(),
                asked.sort().isEmpty() ? SortKey.parse(defaults.sort()) : asked.sort(),
                asked.selection(),
                (long) (page - 1) * perPage,
                perPage);
        ListRequest list = request.list().asking(query);
        Future<Page> listed = switch (view) {
            case View.Saved saved -> saved(new Lister(reader, cipher, access.limits()), access, table, saved, list);
            case View.Sql sql ->
                procedures.run(table.tableName().toString(), () -> sql(reader.memory(), access, table, sql, list));
        };
        return listed.map(items -> new ViewRequest.Reply(page, perPage, items));
    }

    private static Future<Page> saved(Lister lister, Access access, Table table, View.Saved view, ListRequest request) {
        Filter filter = Filters.parse(view.filter(), access.limits());
        if (view.rule() == null) {
            return lister.list(
                    access,
                    table,
                    Condition.and(access.require(table, Action.LIST), access.filter(table, filter)),
                    request);
        }
        Condition rows = Condition.and(
                passing(access, table, view), access.unrestricted().filter(table, filter));
        return lister.list(access, ViewTables.unfiltered(table), rows, request);
    }

    private Page sql(AnswerMemory memory, Access access, Table table, View.Sql view, ListRequest request) {
        String database = table.database().equals(Database.SYSTEM) ? Database.DEFAULT : table.database();
        SqlView source = SqlView.of(view.rule() == null ? access : access.unrestricted(), database, view.sql());
        Table result = ViewTables.result(
                access, table, describe(new Described(access.catalog().version(), database, view.sql()), source));
        Condition rows = passing(access, result, view);
        List<Column> columns =
                result.columns().stream().filter(column -> !column.primary()).toList();
        ListRequest exact = request.asking(withoutRelations(request.query(), columns));
        return views.read(
                source,
                columns,
                timeout,
                reader -> new Lister(new MeteredReader(reader, memory), cipher, access.limits())
                        .list(access, result, rows, exact)
                        .await());
    }

    /** Not computed inside the cache, where the wait for the database would hold its lock. */
    private List<Column> describe(Described key, SqlView source) {
        List<Column> columns = descriptions.getIfPresent(key);
        if (columns == null) {
            columns = views.describe(source);
            descriptions.put(key, columns);
        }
        return columns;
    }

    private static Condition passing(Access access, Table table, View view) {
        String rule = view.rule();
        Condition rows = rule == null || access.caller().privileged() ? Condition.TRUE : access.rule(table, rule);
        if (rows.isFalse()) {
            throw access.caller().mayNot("use the view " + view.slug());
        }
        return rows;
    }

    /** By default a SQL view shows what it selects, and none of its table's relations. */
    private static Query withoutRelations(Query query, List<Column> columns) {
        List<String> fields = query.selection().fields().stream()
                .flatMap(field -> field.equals(Selection.ALL) ? columns.stream().map(Column::name) : Stream.of(field))
                .toList();
        return new Query(
                query.filter(),
                query.sort(),
                new Selection(fields, query.selection().expansions()),
                query.offset(),
                query.limit());
    }
}
