package dev.plinth.query.changes;

import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.RowImage;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Reader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Answers for the relations of some changed rows, with one query for each condition. Related rows are taken as they
 * are now. For the moment before a change, those that its own transaction deleted count too: otherwise nobody would
 * hear of a delete whose rule depends on a parent or a membership that went with it. Blocks.
 */
final class StoredRelations implements RowImage.Relations {
    private final Catalog catalog;
    private final Reader reader;
    private final Deletions deletions;
    private final List<Change> changes;
    private final Map<Condition.Exists, Set<Object>> found = new HashMap<>();

    /** Finds, some at a time, the rows across a join that a transaction deleted, with what the condition needs of them. */
    @FunctionalInterface
    interface Deletions {
        Stream<List<Change>> find(long transaction, Table table, Condition.Exists exists, Object value);
    }

    StoredRelations(Catalog catalog, Reader reader, Deletions deletions, List<Change> changes) {
        this.catalog = catalog;
        this.reader = reader;
        this.deletions = deletions;
        this.changes = changes;
    }

    @Override
    public boolean exist(RowImage side, Object value, Condition.Exists exists) {
        Join join = exists.join();
        Table target =
                catalog.find(join.target().database(), join.target().name()).orElseThrow();
        if (found.computeIfAbsent(exists, _ -> load(target, exists)).contains(value)) {
            return true;
        }
        return side.before()
                && deletions
                        .find(side.change().transaction(), target, exists, value)
                        .anyMatch(gone -> anyMeets(gone, exists.condition()));
    }

    private boolean anyMeets(List<Change> gone, Condition condition) {
        StoredRelations theirs = new StoredRelations(catalog, reader, deletions, gone);
        return gone.stream().anyMatch(row -> RowMatcher.matches(condition, new RowImage(row, true, theirs)));
    }

    /** Those of the changed rows' values for which a row across the join meets the condition. */
    private Set<Object> load(Table target, Condition.Exists exists) {
        Join join = exists.join();
        Set<Object> values = changes.stream()
                .flatMap(change -> Stream.of(new RowImage(change, false, this), new RowImage(change, true, this)))
                .flatMap(side -> side.valuesAcross(join))
                .collect(Collectors.toSet());
        Aggregation distinct = new Aggregation(
                target,
                Condition.and(Condition.in(join.to(), values), exists.condition()),
                List.of(new Aggregation.Group(ColumnPath.of(join.to()), null)),
                List.of(),
                List.of(),
                0,
                values.size());
        return reader.aggregate(distinct).await().stream().map(row -> row[0]).collect(Collectors.toSet());
    }
}
