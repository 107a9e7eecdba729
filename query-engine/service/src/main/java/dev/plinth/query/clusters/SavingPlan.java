package dev.plinth.query.clusters;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.clusters.ClustersContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.FilterPaths;
import dev.plinth.core.json.Form;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where a clustering is to be saved, checked before the work of computing it.
 *
 * @param target the column to write
 * @param replaced the one that has its name now
 */
record SavingPlan(String name, Optional<Column> target, Optional<SavedClustering> replaced) {
    private static final int MOST_IN_TABLE = 16;

    /** @param existing the table's saved clusterings */
    static SavingPlan check(
            Table table, ClustersContract.Saving saving, @Nullable String filter, List<SavedClustering> existing) {
        Map<Boolean, List<SavedClustering>> byName = existing.stream()
                .collect(Collectors.partitioningBy(saved -> saved.name().equals(saving.name())));
        Optional<SavedClustering> replaced =
                byName.getOrDefault(true, List.of()).stream().findFirst();
        List<SavedClustering> others = byName.getOrDefault(false, List.of());
        if (replaced.isPresent() && !saving.replace()) {
            throw ErrorCode.CONFLICT.because(
                    table.name() + " has a clustering of that name. Give \"replace\": true, or another name.");
        }
        if (others.size() >= MOST_IN_TABLE) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "A table may have at most " + MOST_IN_TABLE + " saved clusterings. Delete one.");
        }
        Set<String> filtered = namesIn(filter);
        Optional<Column> target = Optional.ofNullable(saving.writeTo()).map(name -> writable(table, name));
        target.ifPresent(column -> {
            requireFree(column, others);
            requireNoLoop(table, column, filtered, others);
        });
        return new SavingPlan(saving.name(), target, replaced);
    }

    private static Column writable(Table table, String name) {
        Column column = table.column(name).orElseThrow(() -> table.unknownField(name));
        if (column.storedKind() != ValueKind.INTEGER
                || !column.nullable()
                || !column.updatable()
                || column.origin() != Column.Origin.GIVEN
                || table.key().contains(column)
                || table.referenceOn(column).isPresent()) {
            throw Form.mistake(
                    "writeTo",
                    "must name an int column that can be null and be updated, and is no key and not encrypted");
        }
        return column;
    }

    private static void requireFree(Column column, List<SavedClustering> others) {
        for (SavedClustering other : others) {
            if (Objects.equals(other.targetId(), column.id())) {
                throw ErrorCode.CONFLICT.because(
                        "The clustering \"" + other.name() + "\" writes \"" + column.name() + "\" already.");
            }
        }
    }

    /** If the filter read the column that the clustering writes, a row could join and leave its cluster for ever. */
    private static void requireNoLoop(Table table, Column column, Set<String> filtered, List<SavedClustering> others) {
        Set<String> inputs = new HashSet<>(filtered);
        for (int round = 0; round < others.size(); round++) {
            for (SavedClustering other : others) {
                if (other.target(table)
                        .map(Column::name)
                        .filter(inputs::contains)
                        .isPresent()) {
                    inputs.addAll(namesIn(other.filter()));
                }
            }
        }
        if (inputs.contains(column.name())) {
            throw Form.mistake(
                    "writeTo", "must not name a column that the filter depends on, directly or by another clustering");
        }
    }

    private static Set<String> namesIn(@Nullable String filter) {
        Set<String> names = new HashSet<>();
        FilterPaths.respell(
                requireNonNullElse(filter, ""),
                path -> {
                    names.addAll(path);
                    return path;
                },
                _ -> {
                    throw Form.mistake(
                            "filter", "of a saved clustering outlives the request, so it cannot use @request");
                });
        return names;
    }
}
