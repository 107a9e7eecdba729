package dev.plinth.query.write;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.files.FileColumn;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction.Intent;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Deletes rows and carries out the referential actions itself, so that every row removed or changed has its event.
 * These follow from the schema, so no rule of the tables they reach applies.
 */
final class Cascade {
    private final RowStore rows;
    private final Catalog catalog;
    private final Instant now;
    private final List<List<RowLock>> waves = new ArrayList<>();
    private final List<List<RowLock>> junctionRows = new ArrayList<>();

    /** The keys, by table. */
    private final Map<Long, Set<List<Object>>> doomed = new HashMap<>();

    /** For each many-to-many, the keys of the owners whose sets lose a member. */
    private final Map<Link.Through, Set<Object>> bereft = new LinkedHashMap<>();

    Cascade(RowStore rows, Catalog catalog, Instant now) {
        this.rows = rows;
        this.catalog = catalog;
        this.now = now;
    }

    /** @param locked rows of one table, held for deletion */
    void delete(List<RowLock> locked) {
        doom(locked);
        // By index: each wave may add more.
        for (int index = 0; index < waves.size(); index++) {
            List<RowLock> wave = waves.get(index);
            tableOf(wave).dependents().stream()
                    .filter(link -> onDelete(link) == OnDelete.CASCADE)
                    .forEach(link -> follow(link, wave));
        }
        // First, since an owner's event lists the members that it has left.
        rows.delete(junctionRows);
        bereft.forEach((link, owners) ->
                change(lock(catalog.target(link), link.far().to(), owners.stream(), Intent.UPDATE), _ -> {}));
        for (List<RowLock> wave : waves) {
            tableOf(wave).dependents().forEach(link -> release(link, wave));
            if (FileTables.isFiles(tableOf(wave))) {
                FileColumn.all(catalog).forEach(holder -> release(holder, wave));
            }
        }
        List<List<RowLock>> remaining = new ArrayList<>(waves.reversed());
        List<List<RowLock>> inOrder = new ArrayList<>();
        while (!remaining.isEmpty()) {
            inOrder.add(remaining.remove(nextFree(remaining)));
        }
        rows.delete(inOrder);
    }

    /**
     * The first group of rows that no other table's remaining rows refer to, since the store checks each delete at
     * once.
     */
    private static int nextFree(List<List<RowLock>> remaining) {
        Set<Long> tables = remaining.stream().map(wave -> tableOf(wave).id()).collect(Collectors.toSet());
        return IntStream.range(0, remaining.size())
                .filter(index -> {
                    Table table = tableOf(remaining.get(index));
                    return table.dependents().stream()
                            .noneMatch(link -> link instanceof Link.Referrers
                                    && link.targetId() != table.id()
                                    && tables.contains(link.targetId()));
                })
                .findFirst()
                .orElse(0);
    }

    private void follow(Link link, List<RowLock> wave) {
        List<RowLock> found = dependentRows(link, wave);
        doom(found);
        if (link instanceof Link.Through through && !through.owning()) {
            for (RowLock pair : found) {
                bereft.computeIfAbsent(through, _ -> new LinkedHashSet<>())
                        .add(pair.key()
                                .get(pair.table().key().indexOf(through.far().from())));
            }
        }
    }

    private void doom(List<RowLock> wave) {
        if (wave.isEmpty()) {
            return;
        }
        Set<List<Object>> keys = doomed.computeIfAbsent(tableOf(wave).id(), _ -> new HashSet<>());
        wave.forEach(row -> keys.add(row.key()));
        rows.requireWithinLimit(doomed.values().stream().mapToInt(Set::size).sum());
        (tableOf(wave).definition().kind() == TableDefinition.Kind.JUNCTION ? junctionRows : waves).add(wave);
    }

    /** Deals with the rows that refer to a wave and will outlive it. */
    private void release(Link link, List<RowLock> wave) {
        if (link instanceof Link.Referrers referrers && referrers.onDelete() != OnDelete.CASCADE) {
            List<RowLock> referring = dependentRows(link, wave);
            if (referrers.onDelete() == OnDelete.RESTRICT && !referring.isEmpty()) {
                throw stillReferred(
                        catalog.target(link),
                        tableOf(wave).name(),
                        link.relation().name());
            }
            change(referring, input -> input.set(referrers.join().to(), null));
        }
    }

    /** A file column acts as a relation does by default: it is cleared, or if required it restricts. */
    private void release(FileColumn holder, List<RowLock> files) {
        Column column = holder.column();
        List<RowLock> holders = lock(holder.table(), column, keysOf(files), Intent.UPDATE);
        if (!column.nullable() && !holders.isEmpty()) {
            throw stillReferred(holder.table(), "file", column.name());
        }
        change(holders, input -> input.set(column, null));
    }

    private static PlinthException stillReferred(Table referrer, String referred, String field) {
        return ErrorCode.FOREIGN_KEY_VIOLATION
                .because("Records of " + referrer.name() + " still refer to this " + referred + " by \"" + field
                        + "\". Delete or change them first.")
                .with("table", referrer.name())
                .with("fields", Json.tree(List.of(field)));
    }

    private void change(List<RowLock> locked, Consumer<RecordInput> change) {
        rows.updateAll(locked, change, now);
    }

    /** The referring rows, or for a many-to-many the rows of its junction. */
    private List<RowLock> dependentRows(Link link, List<RowLock> wave) {
        Join join = link instanceof Link.Through through ? through.near() : ((Link.Referrers) link).join();
        Table table =
                catalog.table(link instanceof Link.Through ? link.relation().id() : link.targetId());
        return lock(table, join.to(), keysOf(wave), onDelete(link) == OnDelete.CASCADE ? Intent.DELETE : Intent.UPDATE);
    }

    /** The rows that hold one of the values, except those already marked for deletion. */
    private List<RowLock> lock(Table table, Column column, Stream<Object> values, Intent intent) {
        Set<List<Object>> gone = doomed.getOrDefault(table.id(), Set.of());
        List<RowLock> found = new ArrayList<>();
        values.gather(Gatherers.windowFixed(RowLocks.MOST_KEYS_IN_STATEMENT)).forEach(some -> {
            rows.locks().all(table, Condition.in(column, some), intent).stream()
                    .filter(row -> !gone.contains(row.key()))
                    .forEach(found::add);
            rows.requireWithinLimit(found.size());
        });
        return found;
    }

    /** A relation refers to a key of one column. */
    private static Stream<Object> keysOf(List<RowLock> wave) {
        return wave.stream().map(row -> row.key().getFirst());
    }

    private static Table tableOf(List<RowLock> wave) {
        return wave.getFirst().table();
    }

    private static OnDelete onDelete(Link link) {
        return link instanceof Link.Referrers referrers ? referrers.onDelete() : OnDelete.CASCADE;
    }
}
