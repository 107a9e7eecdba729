package dev.plinth.query.upkeep;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableDefinition.TimeToLive;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.read.PageSize;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes the rows whose time to live is over, as ordinary deletes with their events. Any number of nodes may run it. */
final class Expiry {
    private static final Logger log = LoggerFactory.getLogger(Expiry.class);
    private static final int ROWS_AT_ONCE = 500;

    private final Transactions transactions;
    private final Reader reader;

    /** By table, the key at which the last sweep stopped because some rows were refused. */
    private final Map<Long, String> stoppedAt = new HashMap<>();

    Expiry(Transactions transactions, Reader reader) {
        this.transactions = transactions;
        this.reader = reader;
    }

    /** Blocks. One table's failure does not hold up the other tables, nor one row's refusal the other rows. */
    void sweep(Access system) {
        for (TableDefinition definition : system.catalog().definitions()) {
            TimeToLive ttl = definition.ttl();
            try {
                if (ttl != null) {
                    sweep(system, system.catalog().table(definition.id()), ttl);
                }
            } catch (PlinthException refusal) {
                Worker.noteFailure(refusal);
                // An outage would give a line for every table in every round; the stalled loop tells of it once.
                if (refusal.code() != ErrorCode.UNAVAILABLE) {
                    log.warn("Expired records of {} could not be deleted: {}", definition.name(), refusal.getMessage());
                }
            }
        }
    }

    /** Finding the rows at fault is costly, so a sweep ends with the first page that has any, and the next goes on. */
    private void sweep(Access system, Table table, TimeToLive ttl) {
        Condition expired = expired(table, ttl, system.now());
        KeyedSelect select = new KeyedSelect(reader, table);
        PageSize size = new PageSize(ROWS_AT_ONCE);
        String after = stoppedAt.remove(table.id());
        // In no order, this is answered from an index on the time.
        boolean more = !select.keys(expired, 1).await().isEmpty();
        while (more) {
            Worker.progress();
            List<String> keys = select.keysAfter(expired, after, ROWS_AT_ONCE).await();
            more = keys.size() == ROWS_AT_ONCE;
            after = more ? keys.getLast() : null;
            List<PlinthException> refusals = new ArrayList<>();
            for (int start = 0, end; start < keys.size(); start = end) {
                end = Math.min(keys.size(), start + size.rows());
                refusals.addAll(delete(system, table, expired, keys.subList(start, end), size));
            }
            if (!refusals.isEmpty()) {
                if (after != null) {
                    stoppedAt.put(table.id(), after);
                }
                throw refusals.getFirst();
            }
        }
    }

    /** Gives a refusal for each row that stays. Rows that are refused together are tried again in halves. */
    private List<PlinthException> delete(
            Access system, Table table, Condition expired, List<String> keys, PageSize size) {
        try {
            Condition chosen = Condition.and(RowKeys.matching(table, keys), expired);
            return transactions.run(session -> {
                List<RowLock> rows = session.lockAll(table, chosen, Transaction.Intent.DELETE);
                size.learn(rows.size(), rows.stream().mapToLong(RowLock::bytes).sum());
                session.deleteAll(system, rows);
                return List.of();
            });
        } catch (PlinthException refusal) {
            if (refusal.code().status() >= 500) {
                throw refusal;
            }
            int half = keys.size() / 2;
            return half == 0
                    ? List.of(refusal)
                    : Stream.of(keys.subList(0, half), keys.subList(half, keys.size()))
                            .flatMap(some -> delete(system, table, expired, some, size).stream())
                            .toList();
        }
    }

    /** A row that a RESTRICT relation still refers to waits until it is free. A date lasts through its whole day. */
    private static Condition expired(Table table, TimeToLive ttl, Instant now) {
        Column column = table.column(ttl.column()).orElseThrow();
        Instant cutoff = now.minus(ttl.after());
        List<Condition> parts = new ArrayList<>();
        parts.add(new Condition.Compare(
                column,
                Comparison.LESS,
                column.kind() == ValueKind.DATE ? LocalDate.ofInstant(cutoff, ZoneOffset.UTC) : cutoff));
        table.dependents().stream()
                .filter(link -> link instanceof Link.Referrers referrers && referrers.onDelete() == OnDelete.RESTRICT)
                .forEach(link -> parts.add(Condition.not(Condition.exists(link, Condition.TRUE))));
        return Condition.all(parts);
    }
}
