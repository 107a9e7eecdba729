package dev.plinth.query.clusters;

import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.clusters.Assignment;
import dev.plinth.core.contract.clusters.ClusterModel;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.query.plan.Projection;
import dev.plinth.query.plan.RecordShape;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Some rows of a clustered table as they are now, with the cluster of each. Blocks. */
final class RowPage {
    private final ClusteringContext context;
    private final Access system;
    private final Table table;
    private final SavedClustering saved;
    private final KeyedSelect select;
    private final Projection projection = new Projection();
    private final int vectorCell;
    private final int filterCell;
    private final @Nullable Column target;
    private final int targetCell;

    private final List<String> keys = new ArrayList<>();
    private final Map<String, Assignment> placed = new HashMap<>();

    /** The keys of the rows whose column holds something other than their cluster. */
    private final List<String> mislabelled = new ArrayList<>();

    RowPage(ClusteringContext context, Access system, Table table, SavedClustering saved) {
        this.context = context;
        this.system = system;
        this.table = table;
        this.saved = saved;
        this.select = new KeyedSelect(context.reader(), table);
        this.vectorCell = projection.value(ColumnPath.of(saved.column(table).orElseThrow()));
        this.filterCell =
                projection.guard(List.of(), system.filter(table, Filters.parse(saved.filter(), system.limits())));
        this.target = saved.target(table).orElse(null);
        this.targetCell = target == null ? vectorCell : projection.value(ColumnPath.of(target));
    }

    /** Reads the rows that follow a key, and gives the last one's. */
    Optional<String> readAfter(@Nullable String after, int limit) {
        Map<String, Object[]> rows =
                select.rowsAfter(projection, Condition.TRUE, after, limit).await();
        place(rows.keySet(), rows);
        return keys.isEmpty() ? Optional.empty() : Optional.of(keys.getLast());
    }

    /** Those that are gone leave their clusters. */
    void read(Collection<String> wanted) {
        place(
                wanted,
                select.rows(projection, Condition.TRUE, List.copyOf(wanted)).await());
    }

    void store(WriteSession session) {
        new ClusterMembers(system, saved).store(session, keys, placed);
        if (target != null && !mislabelled.isEmpty()) {
            label(session, target);
        }
    }

    private void place(Collection<String> wanted, Map<String, Object[]> rows) {
        ClusterModel model = context.models().of(saved).model();
        keys.addAll(wanted);
        placed.putAll(context.cores().compute(() -> assignments(model, rows)));
        rows.forEach((key, row) -> {
            if (target != null && !Objects.equals(row[targetCell], labelOf(key))) {
                mislabelled.add(key);
            }
        });
    }

    private Map<String, Assignment> assignments(ClusterModel model, Map<String, Object[]> rows) {
        Map<String, Assignment> found = new ConcurrentHashMap<>();
        rows.entrySet().parallelStream().forEach(entry -> {
            Object[] row = entry.getValue();
            if (RecordShape.passes(filterCell, row) && row[vectorCell] instanceof float[] vector) {
                model.place(vector).ifPresent(assignment -> found.put(entry.getKey(), assignment));
            }
        });
        return found;
    }

    /** Each of these writes comes back as an event, so a value that the column does not keep would be written for ever. */
    private void label(WriteSession session, Column column) {
        session.inPages(
                session.lockAll(table, RowKeys.matching(table, mislabelled), Transaction.Intent.UPDATE), rows -> {
                    List<WriteSession.Revision> revisions = rows.stream()
                            .map(row -> new WriteSession.Revision(
                                    row,
                                    session.draft(system, table, Json.object().put(column.name(), labelOf(row)))))
                            .toList();
                    if (!session.update(revisions).stream()
                            .allMatch(row -> Objects.equals(row.value(column), labelOf(row)))) {
                        throw ErrorCode.CONFLICT.because(
                                "\"" + column.name()
                                        + "\" does not keep the numbers that are written to it. Check its type, and the table's hooks.");
                    }
                });
    }

    private @Nullable Long labelOf(Row row) {
        return labelOf(RowKeys.of(table, row::value));
    }

    private @Nullable Long labelOf(String key) {
        Assignment assignment = placed.get(key);
        return assignment == null ? null : Long.valueOf(assignment.cluster());
    }
}
