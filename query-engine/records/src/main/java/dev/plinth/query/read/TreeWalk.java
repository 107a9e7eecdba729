package dev.plinth.query.read;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.TreeRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.RecordId;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.query.plan.RecordShape;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Walks a table's relation to itself, a query for each level. Each record is reported once, at its least depth, so a
 * cycle ends the walk; so does a record that the caller may not list.
 */
public final class TreeWalk {
    private final Reader reader;
    private final Presenter presenter;
    private final Access access;
    private final Table table;
    private final TreeRequest request;
    private final RecordPlan plan;
    private final Condition listable;
    private final Link link;
    private final int keyCell;
    private final int matchCell;
    private final Set<Object> seen = new HashSet<>();
    private final List<Found> found = new ArrayList<>();

    private record Found(int depth, Object[] row) {}

    public TreeWalk(MeteredReader reader, FieldCipher cipher, Access access, Table table, TreeRequest request) {
        this.reader = reader;
        this.presenter = new Presenter(reader, cipher, access.limits());
        this.access = access;
        this.table = table;
        this.request = request;
        this.listable = access.require(table, Action.LIST);
        this.link = selfLink(access.fields(table), table, request.relation());
        this.plan = RecordPlan.of(access, table, request.selection(), request.rendering());
        this.keyCell = plan.projection().value(ColumnPath.of(table.key().getFirst()));
        this.matchCell = plan.projection().guard(List.of(), access.filter(table, request.filter()));
    }

    public Future<Page> walk() {
        if (request.depth() > TreeRequest.DEEPEST) {
            throw ErrorCode.LIMIT_EXCEEDED.because("depth may be at most " + TreeRequest.DEEPEST + ".");
        }
        RecordId id = RecordKeys.require(table, request.id());
        List<Object> start = id.key();
        seen.addAll(start);
        return AmbiguousIds.refuse(reader, id, listable)
                .compose(_ -> reader.count(table, Condition.and(RecordKeys.matching(table, start), listable)))
                .compose(count ->
                        count == 0 ? Future.failedFuture(RecordKeys.notFound(table, request.id())) : level(start, 1))
                .compose(_ ->
                        presenter.present(plan, found.stream().map(Found::row).toList(), this::render))
                .map(items -> new Page(items, found.size(), Page.NOT_COUNTED, null));
    }

    private Future<Void> level(List<Object> frontier, int depth) {
        if (frontier.isEmpty() || depth > request.depth()) {
            return Future.succeededFuture();
        }
        int most = access.limits().responseRows();
        return reader.select(
                        plan.select(Condition.and(listable, oneStepFrom(frontier)), Order.byKey(table), 0, most + 1))
                .compose(rows -> {
                    List<Object[]> fresh = rows.stream()
                            .filter(row -> !seen.contains(row[keyCell]))
                            .toList();
                    fresh.forEach(row -> seen.add(row[keyCell]));
                    if (seen.size() > most) {
                        throw RelatedRows.tooManyRows(access.limits());
                    }
                    fresh.stream()
                            .filter(row -> RecordShape.passes(matchCell, row))
                            .forEach(row -> found.add(new Found(depth, row)));
                    return level(fresh.stream().map(row -> row[keyCell]).toList(), depth + 1);
                });
    }

    /** The relation must be readable in the row that holds it. */
    private Condition oneStepFrom(List<Object> frontier) {
        Condition inFrontier = Condition.in(table.key().getFirst(), frontier);
        Condition readable = access.fields(table).readable(link);
        if (request.direction() == TreeRequest.Direction.DESCENDANTS) {
            return Condition.and(readable, Condition.exists(link, inFrontier));
        }
        Link inverse = table.dependents().stream()
                .filter(other -> other.relation().id() == link.relation().id() && !other.owning())
                .findFirst()
                .orElseThrow();
        return Condition.exists(inverse, Condition.and(readable, inFrontier));
    }

    private void render(RecordRenderer records, JsonGenerator out) throws IOException {
        out.writeStartArray();
        for (Found item : found) {
            out.writeStartObject();
            out.writeNumberField("depth", item.depth());
            out.writeFieldName("record");
            records.write(item.row(), out);
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private static Link selfLink(FieldAccess fields, Table table, @Nullable String name) {
        List<Link> candidates = table.links().stream()
                .filter(link -> link.owning()
                        && link.targetId() == table.id()
                        && (name == null || link.name().equals(name))
                        && !fields.readable(link).isFalse())
                .toList();
        if (candidates.size() != 1) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "Name in \"relation\" one relation that " + table.name() + " defines to itself.");
        }
        return candidates.getFirst();
    }
}
