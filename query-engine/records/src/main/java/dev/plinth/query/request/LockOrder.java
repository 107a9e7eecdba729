package dev.plinth.query.request;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Values;
import dev.plinth.query.plan.ListScope;
import dev.plinth.query.write.HookSet;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.TableUse;
import dev.plinth.store.write.Transaction.Intent;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The rows that the writes of one request name. They are locked before the first write, by table and then by key, so
 * that two requests which name the same rows in different orders take turns and do not deadlock.
 */
final class LockOrder {
    /** The filters of a table share one statement, which has only so many parameters. */
    private static final int MOST_FILTERS = 8;

    private final Access access;
    private final boolean several;
    private final Map<Table, Named> named = new TreeMap<>(Comparator.comparingLong(Table::id));
    private boolean reachesOtherRows;

    private static final class Named {
        final Set<List<Object>> keys = new HashSet<>();
        final List<Condition> filters = new ArrayList<>();
        final Set<Action> actions = EnumSet.noneOf(Action.class);
        Intent intent = Intent.UPDATE;
    }

    LockOrder(Access access, WriteRequest request) {
        this.access = access;
        List<Write> writes = request.possibleWrites();
        this.several = writes.size() > 1;
        try {
            writes.forEach(write -> add(access.table(request.scope().database(), write.table()), write));
        } catch (PlinthException _) {
            // Ignored here: the write fails again when it runs, with its index in the error, and those after it never
            // run.
        }
    }

    TableUse tables() {
        return new TableUse(named.keySet().stream().map(Table::tableName).collect(Collectors.toSet()), true);
    }

    /** Whether the request may lock rows in no set order: new ones, nested ones, or those of a cascade. */
    boolean isPartial() {
        return several || reachesOtherRows;
    }

    /** Whether a write that it names has a hook that is expected to read. */
    boolean setsOffReadingHook(HookSet hooks) {
        return named.entrySet().stream()
                .anyMatch(rows ->
                        rows.getValue().actions.stream().anyMatch(action -> hooks.reads(rows.getKey(), action)));
    }

    /** Blocks. A lone write locks its own rows by key. */
    void lock(WriteSession session) {
        if (several) {
            named.forEach((table, rows) -> {
                List<Condition> parts = new ArrayList<>(rows.filters);
                parts.add(RecordKeys.matchingAny(table, rows.keys));
                Condition where = Condition.any(parts);
                if (!where.isFalse()) {
                    session.lockAhead(table, where, rows.intent);
                }
            });
        }
    }

    /** Whether the values hold related records or a list of links. */
    static boolean nests(Table table, ObjectNode values) {
        return values.propertyStream()
                .anyMatch(field -> field.getValue().isContainerNode()
                        && table.link(field.getKey()).isPresent());
    }

    private void add(Table table, Write write) {
        Named rows = named.computeIfAbsent(table, _ -> new Named());
        boolean deletes = write instanceof Write.Delete || write instanceof Write.DeleteWhere;
        rows.actions.addAll(
                switch (write) {
                    case Write.Create _ -> List.of(Action.CREATE);
                    case Write.Upsert _, Write.UpsertOn _ -> List.of(Action.CREATE, Action.UPDATE);
                    default -> List.of(deletes ? Action.DELETE : Action.UPDATE);
                });
        reachesOtherRows |= switch (write) {
            case Write.Create create -> nests(table, create.values());
            case Write.Update update -> nests(table, update.values());
            case Write.Upsert upsert -> nests(table, upsert.values());
            case Write.UpsertOn upsert -> nests(table, upsert.values());
            case Write.UpdateWhere update -> nests(table, update.values());
            case Write.Conditional conditional -> nests(table, conditional.values());
            case Write.Delete _, Write.DeleteWhere _ -> !table.dependents().isEmpty();
        };
        if (!several || !access.isOpen(table, deletes ? Action.DELETE : Action.UPDATE)) {
            return;
        }
        if (deletes) {
            rows.intent = Intent.DELETE;
        }
        switch (write) {
            case Write.Create _, Write.UpsertOn _ -> {}
            case Write.Update update -> RecordKeys.parse(table, update.id()).ifPresent(rows.keys::add);
            case Write.Delete delete -> RecordKeys.parse(table, delete.id()).ifPresent(rows.keys::add);
            case Write.Upsert upsert -> keyIn(table, upsert.values()).ifPresent(rows.keys::add);
            case Write.UpdateWhere update -> addFilter(rows, table, update.filter());
            case Write.Conditional conditional -> addFilter(rows, table, conditional.expected());
            case Write.DeleteWhere delete -> addFilter(rows, table, delete.filter());
        }
    }

    private void addFilter(Named rows, Table table, Filter filter) {
        if (rows.filters.size() < MOST_FILTERS) {
            rows.filters.add(ListScope.of(access, table, filter, null).matching());
        }
    }

    private static Optional<List<Object>> keyIn(Table table, ObjectNode values) {
        List<Object> key = new ArrayList<>();
        for (Column column : table.key()) {
            String field = values.has(column.name())
                    ? column.name()
                    : table.referenceOn(column).map(Link::name).orElse(column.name());
            if (values.hasNonNull(field)) {
                Values.tryToCompare(column, values.get(field)).ifPresent(key::add);
            }
        }
        return key.size() == table.key().size() ? Optional.of(key) : Optional.empty();
    }
}
