package dev.plinth.query.plan;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.ColumnPath.Step;
import dev.plinth.store.read.Order;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Resolves the dotted paths that sort, group and measure, refusing any that could reveal what is hidden. */
public final class Paths {
    private static final int MOST_SORT_KEYS = 32;

    private final Access access;

    public Paths(Access access) {
        this.access = access;
    }

    /**
     * The caller's keys, then the table's own to break ties. Those run the way of the caller's last, since MySQL reads an
     * index only wholly forwards or wholly backwards, and would otherwise sort every matching row.
     */
    public List<Order> order(Table table, List<SortKey> sort) {
        if (sort.size() > MOST_SORT_KEYS) {
            throw ErrorCode.LIMIT_EXCEEDED.because("A sort may have at most " + MOST_SORT_KEYS + " keys.");
        }
        List<Order> order = new ArrayList<>();
        sort.forEach(key -> order.add(new Order(resolve(table, key.path(), "sort by"), key.descending())));
        boolean descending = !order.isEmpty() && order.getLast().descending();
        for (Order tieBreaker : Order.byKey(table)) {
            if (order.stream().noneMatch(earlier -> earlier.path().equals(tieBreaker.path()))) {
                order.add(new Order(tieBreaker.path(), descending));
            }
        }
        return order;
    }

    /** @param use completes "You may not … the field" */
    public ColumnPath resolve(Table table, List<String> path, String use) {
        if (path.size() > access.limits().relationDepth() + 1) {
            throw ErrorCode.LIMIT_EXCEEDED.because("A path passes through more than "
                    + access.limits().relationDepth() + " relations (MAX_RELATION_DEPTH).");
        }
        List<Step> steps = new ArrayList<>();
        Table current = table;
        for (String name : path.subList(0, path.size() - 1)) {
            Link link = access.fields(current).requireLink(name);
            steps.add(step(current, link, use));
            current = access.catalog().target(link);
        }
        return new ColumnPath(steps, column(current, path.getLast(), use));
    }

    /** The same order, for a select that reaches the ordered table by these steps. */
    static List<Order> behind(List<Step> steps, List<Order> order) {
        return order.stream()
                .map(key -> new Order(
                        new ColumnPath(
                                Stream.concat(steps.stream(), key.path().steps().stream())
                                        .toList(),
                                key.path().column()),
                        key.descending()))
                .toList();
    }

    private Step step(Table table, Link link, String use) {
        FieldAccess fields = access.fields(table);
        fields.requireAlways(fields.readable(link), use, link.name());
        Join join = switch (link) {
            case Link.Reference reference -> reference.join();
            case Link.Referrers referrers when !referrers.toMany() -> referrers.join();
            case Link.Referrers _, Link.Through _ ->
                throw cannot(use, link.name(), "it has many values for one record");
        };
        return new Step(
                join, fields.reachable(link, access.require(access.catalog().target(link), Action.LIST)));
    }

    private Column column(Table table, String name, String use) {
        FieldAccess fields = access.fields(table);
        Column column = fields.column(name).orElseGet(() -> {
            if (fields.requireLink(name) instanceof Link.Reference reference) {
                return reference.join().from();
            }
            throw cannot(use, name, "it is a relation with no column in this table");
        });
        fields.requireAlways(fields.readable(column), use, name);
        if (column.encrypted() || !column.kind().isOrdered()) {
            throw cannot(
                    use,
                    name,
                    column.encrypted()
                            ? "it is encrypted"
                            : "values of type " + column.type().apiName() + " have no order");
        }
        return column;
    }

    private static PlinthException cannot(String use, String field, String reason) {
        return ErrorCode.INVALID_REQUEST
                .because("Cannot " + use + " \"" + field + "\": " + reason + ".")
                .with("field", field);
    }
}
