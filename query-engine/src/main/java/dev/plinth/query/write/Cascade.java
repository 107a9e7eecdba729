package dev.plinth.query.write;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.files.FileColumn;
import dev.plinth.core.contract.files.FileTables;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Join;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.OnDelete;
import dev.plinth.core.schema.Table;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Deletes rows and carries out the referential actions itself, so that every row removed or changed has its event.
 * These follow from the schema, so no rule of the tables they reach applies.
 */
final class Cascade {
    private final RowStore rows;
    private final Catalog catalog;
    private final Instant now;
    private final List<List<Row>> waves = new ArrayList<>();
    private final Set<Identity> doomed = new HashSet<>();

    private record Identity(long tableId, List<Object> key) {
        static Identity of(Row row) {
            return new Identity(row.table().id(), row.key());
        }
    }

    Cascade(RowStore rows, Catalog catalog, Instant now) {
        this.rows = rows;
        this.catalog = catalog;
        this.now = now;
    }

    /** @param locked rows of one table, held for deletion */
    void delete(List<Row> locked) {
        doom(locked);
        // By index: each wave may add more.
        for (int index = 0; index < waves.size(); index++) {
            List<Row> wave = waves.get(index);
            wave.getFirst().table().dependents().stream()
                    .filter(link -> onDelete(link) == OnDelete.CASCADE)
                    .forEach(link -> doom(dependentRows(link, wave)));
        }
        for (List<Row> wave : waves) {
            wave.getFirst().table().dependents().forEach(link -> release(link, wave));
            if (FileTables.isFiles(wave.getFirst().table())) {
                FileColumn.all(catalog).forEach(holder -> release(holder, wave));
            }
        }
        List<List<Row>> remaining = new ArrayList<>(waves.reversed());
        while (!remaining.isEmpty()) {
            List<Row> wave = remaining.remove(nextFree(remaining));
            rows.delete(wave.getFirst().table(), wave);
        }
    }

    /** The first wave that no other table's remaining rows can refer to, since the store checks each delete as it comes. */
    private static int nextFree(List<List<Row>> remaining) {
        Set<Long> tables =
                remaining.stream().map(wave -> wave.getFirst().table().id()).collect(Collectors.toSet());
        return IntStream.range(0, remaining.size())
                .filter(index -> {
                    Table table = remaining.get(index).getFirst().table();
                    return table.dependents().stream()
                            .noneMatch(link -> link instanceof Link.Referrers
                                    && link.targetId() != table.id()
                                    && tables.contains(link.targetId()));
                })
                .findFirst()
                .orElse(0);
    }

    private void doom(List<Row> found) {
        List<Row> wave = survivors(found);
        wave.forEach(row -> doomed.add(Identity.of(row)));
        rows.requireWithinLimit(doomed.size());
        if (!wave.isEmpty()) {
            waves.add(wave);
        }
    }

    /** Deals with the rows that refer to a wave and will outlive it. */
    private void release(Link link, List<Row> wave) {
        Table target = catalog.target(link);
        if (link instanceof Link.Through through && !through.owning()) {
            Condition listingThem = Condition.in(
                    through.far().to(),
                    dependentRows(link, wave).stream()
                            .map(row -> requireNonNull(row.value(through.far().from())))
                            .toList());
            change(target, survivors(rows.lock(target, listingThem, Transaction.Intent.UPDATE)), _ -> {});
        } else if (link instanceof Link.Referrers referrers && referrers.onDelete() != OnDelete.CASCADE) {
            List<Row> referring = survivors(dependentRows(link, wave));
            if (referrers.onDelete() == OnDelete.RESTRICT && !referring.isEmpty()) {
                throw stillReferred(
                        target, wave.getFirst().table().name(), link.relation().name());
            }
            change(target, referring, input -> input.set(referrers.join().to(), null));
        }
    }

    /** A file column acts as a relation does by default: it is cleared, or if required it restricts. */
    private void release(FileColumn holder, List<Row> files) {
        Column column = holder.column();
        Condition holding = Condition.in(
                column, files.stream().map(file -> file.key().getFirst()).toList());
        List<Row> holders = survivors(rows.lock(holder.table(), holding, Transaction.Intent.UPDATE));
        if (!column.nullable() && !holders.isEmpty()) {
            throw stillReferred(holder.table(), "file", column.name());
        }
        change(holder.table(), holders, input -> input.set(column, null));
    }

    private static PlinthException stillReferred(Table referrer, String referred, String field) {
        return ErrorCode.FOREIGN_KEY_VIOLATION
                .because("Records of " + referrer.name() + " still refer to this " + referred + " by \"" + field
                        + "\". Delete or change them first.")
                .with("table", referrer.name())
                .with("fields", Json.tree(List.of(field)));
    }

    private void change(Table table, List<Row> locked, Consumer<Input> change) {
        List<RowStore.Change> changes = locked.stream()
                .map(row -> new RowStore.Change(row, new Input(table)))
                .toList();
        changes.forEach(each -> change.accept(each.input()));
        rows.update(table, changes, now);
    }

    /** The referring rows, or for a many-to-many the rows of its junction. */
    private List<Row> dependentRows(Link link, List<Row> wave) {
        Join join = link instanceof Link.Through through ? through.near() : ((Link.Referrers) link).join();
        Table table =
                catalog.table(link instanceof Link.Through ? link.relation().id() : link.targetId());
        Condition referring = Condition.in(
                join.to(),
                wave.stream().map(row -> requireNonNull(row.value(join.from()))).toList());
        return rows.lock(
                table,
                referring,
                onDelete(link) == OnDelete.CASCADE ? Transaction.Intent.DELETE : Transaction.Intent.UPDATE);
    }

    private List<Row> survivors(List<Row> found) {
        return found.stream().filter(row -> !doomed.contains(Identity.of(row))).toList();
    }

    private static OnDelete onDelete(Link link) {
        return link instanceof Link.Referrers referrers ? referrers.onDelete() : OnDelete.CASCADE;
    }
}
