package dev.plinth.query.plan;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Selection.Expansion;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Table;
import dev.plinth.query.plan.RecordShape.Slot;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.ColumnPath.Step;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Select;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plans what one level of a record shows. A to-one relation becomes a join in the same select and a to-many relation
 * a {@link Branch}, so the number of queries never depends on the number of rows.
 */
final class ShapePlanner {
    private final Access access;
    private final Rendering.Layout layout;
    private final Table table;
    private final FieldAccess fields;
    private final Place place;

    /** Where a level's cells come from: which select, by which joins, and how many relations down. */
    record Place(Projection projection, List<Step> steps, int depth) {
        Place across(Step step) {
            return new Place(
                    projection, Stream.concat(steps.stream(), Stream.of(step)).toList(), depth + 1);
        }

        int cell(Column column) {
            return projection.value(new ColumnPath(steps, column));
        }
    }

    ShapePlanner(Access access, Rendering.Layout layout, Table table, Place place) {
        if (place.depth() > access.limits().relationDepth()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("Relations are nested more than "
                    + access.limits().relationDepth() + " deep (MAX_RELATION_DEPTH).");
        }
        this.access = access;
        this.layout = layout;
        this.table = table;
        this.fields = access.fields(table);
        this.place = place;
    }

    RecordShape plan(Selection selection) {
        Map<String, Slot> shown = new LinkedHashMap<>();
        Map<String, Slot> expanded = layout == Rendering.Layout.NESTED ? shown : new LinkedHashMap<>();
        List<String> nestedInPlace = layout == Rendering.Layout.NESTED
                ? selection.expansions().stream().map(Expansion::key).toList()
                : List.of();
        for (String name : names(selection)) {
            Optional<Column> column = fields.column(name);
            if (column.isPresent()) {
                add(shown, name, EmbeddingVisibility.readable(fields, table, column.get()), () -> value(column.get()));
            } else if (!nestedInPlace.contains(name)) {
                Link link = fields.requireLink(name);
                add(shown, name, fields.readable(link), () -> keysOf(link));
            }
        }
        for (Expansion expansion : selection.expansions()) {
            Link link = fields.requireLink(expansion.relation());
            add(
                    expanded,
                    expansion.key(),
                    fields.readable(link),
                    () -> related(
                            link,
                            expansion.query(),
                            target -> target.objectOf(expansion.query().selection())));
        }
        return new RecordShape(
                List.copyOf(shown.values()),
                layout == Rendering.Layout.NESTED ? List.of() : List.copyOf(expanded.values()));
    }

    private Set<String> names(Selection selection) {
        Set<String> names = new LinkedHashSet<>();
        for (String name : selection.fields()) {
            if (name.equals(Selection.ALL)) {
                names.addAll(fields.defaults());
            } else {
                names.add(name);
            }
        }
        return names;
    }

    private void add(Map<String, Slot> slots, String key, Condition readable, Supplier<RecordShape.Content> content) {
        if (!readable.isFalse()) {
            slots.put(key, new Slot(key, place.projection().guard(place.steps(), readable), content.get()));
        }
    }

    private RecordShape.Content value(Column column) {
        return column.encrypted()
                ? new RecordShape.Encrypted(
                        table,
                        column,
                        place.cell(column),
                        table.key().stream().map(place::cell).toList())
                : new RecordShape.Value(column, place.cell(column));
    }

    /** The owning side holds the keys itself, so it needs no right to the target. */
    private RecordShape.Content keysOf(Link link) {
        if (link instanceof Link.Reference reference) {
            return key(reference.join().to(), place.cell(reference.join().from()));
        }
        if (link instanceof Link.Through through && through.owning()) {
            Projection projection = projectionFor(through.near());
            ColumnPath far = ColumnPath.of(through.far().from());
            return branch(
                    through.near(),
                    new Branch(
                            access.catalog().table(link.relation().id()),
                            through.near().to(),
                            Condition.TRUE,
                            List.of(new Order(far, false)),
                            null,
                            projection,
                            key(through.far().to(), projection.value(far))));
        }
        return related(link, Query.of(Selection.NOTHING), ShapePlanner::ownKey);
    }

    private RecordShape.Content ownKey() {
        List<Column> key = table.key();
        return key.size() == 1
                ? key(key.getFirst(), place.cell(key.getFirst()))
                : objectOf(new Selection(key.stream().map(Column::name).toList(), List.of()));
    }

    private RecordShape.Content key(Column column, int cell) {
        RecordShape.Value value = new RecordShape.Value(column, cell);
        return layout == Rendering.Layout.EXPANDED
                ? value
                : new RecordShape.Nested(
                        cell,
                        new RecordShape(List.of(new Slot(column.name(), RecordShape.UNGUARDED, value)), List.of()));
    }

    private RecordShape.Content objectOf(Selection selection) {
        return new RecordShape.Nested(place.cell(table.key().getFirst()), plan(selection));
    }

    /** @param item what to show of each related row, given the planner for its level */
    private RecordShape.Content related(Link link, Query query, Function<ShapePlanner, RecordShape.Content> item) {
        Table target = access.catalog().target(link);
        Condition where = Condition.and(
                fields.reachable(link, access.rows(target, Action.VIEW)), access.filter(target, query.filter()));
        Function<Place, RecordShape.Content> itemAt = at -> item.apply(new ShapePlanner(access, layout, target, at));
        List<Order> order = new Paths(access).order(target, query.sort());
        return switch (link) {
            case Link.Reference reference -> itemAt.apply(place.across(new Step(reference.join(), where)));
            case Link.Referrers one when !one.toMany() -> itemAt.apply(place.across(new Step(one.join(), where)));
            case Link.Referrers many -> {
                Place own = new Place(projectionFor(many.join()), List.of(), place.depth() + 1);
                yield branch(
                        many.join(),
                        new Branch(
                                target,
                                many.join().to(),
                                where,
                                order,
                                window(many.join(), query),
                                own.projection(),
                                itemAt.apply(own)));
            }
            case Link.Through through -> {
                Place own = new Place(projectionFor(through.near()), List.of(), place.depth())
                        .across(new Step(through.far(), Condition.TRUE));
                Condition listed = where.isTrue() ? where : Condition.exists(through.far(), where);
                yield branch(
                        through.near(),
                        new Branch(
                                access.catalog().table(link.relation().id()),
                                through.near().to(),
                                listed,
                                Paths.behind(own.steps(), order),
                                window(through.near(), query),
                                own.projection(),
                                itemAt.apply(own)));
            }
        };
    }

    private RecordShape.Content branch(Join join, Branch branch) {
        return place.projection().branch(place.cell(join.from()), branch);
    }

    private static Projection projectionFor(Join join) {
        Projection projection = new Projection();
        projection.value(ColumnPath.of(join.to()));
        return projection;
    }

    private static Select.@Nullable Window window(Join join, Query query) {
        return query.limit() == Query.UNLIMITED && query.offset() == 0
                ? null
                : new Select.Window(
                        join.to(),
                        query.offset(),
                        query.limit() == Query.UNLIMITED ? Integer.MAX_VALUE : query.limit());
    }
}
