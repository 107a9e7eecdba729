package dev.plinth.query.write;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Tests rows against conditions: in memory where the row alone decides, and else by one query for each condition. */
final class RowChecks {
    private final Reader reader;
    private final Table table;
    private final Map<Condition, Map<List<Object>, Requirement>> deferred = new LinkedHashMap<>();

    RowChecks(Reader reader, Table table) {
        this.reader = reader;
        this.table = table;
    }

    void add(Row row, Requirement requirement) {
        if (RowMatcher.staysInRow(requirement.condition())) {
            requirement.verify(RowMatcher.matches(requirement.condition(), row));
        } else {
            add(row.key(), requirement);
        }
    }

    void add(RowLock lock, Requirement requirement) {
        if (lock.row() == null) {
            add(lock.key(), requirement);
        } else {
            add(lock.row(), requirement);
        }
    }

    /** For a row that is not at hand. One that does not exist fails. */
    void add(List<Object> key, Requirement requirement) {
        deferred.computeIfAbsent(requirement.condition(), _ -> new LinkedHashMap<>())
                .put(key, requirement);
    }

    void verify() {
        deferred.forEach((condition, wanted) -> {
            Condition where = Condition.and(RecordKeys.matchingAny(table, wanted.keySet()), condition);
            Set<List<Object>> met =
                    reader.select(Select.columns(table, table.key(), where, wanted.size())).await().stream()
                            .map(Arrays::asList)
                            .collect(Collectors.toSet());
            wanted.forEach((key, requirement) -> requirement.verify(met.contains(key)));
        });
    }
}
