package dev.plinth.query.upkeep;

import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.OnDelete;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TimeToLive;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes the rows whose time to live is over, as ordinary deletes with their events. Any number of nodes may run it. */
final class Expiry {
    private static final Logger log = LoggerFactory.getLogger(Expiry.class);
    private static final int ROWS_AT_ONCE = 500;

    private final Transactions transactions;
    private final Reader reader;

    Expiry(Transactions transactions, Reader reader) {
        this.transactions = transactions;
        this.reader = reader;
    }

    /** Blocks. One table's failure does not hold up the others. */
    void sweep(Access system) {
        for (TableDefinition definition : system.catalog().definitions()) {
            TimeToLive ttl = definition.ttl();
            try {
                if (ttl != null) {
                    sweep(system, system.catalog().table(definition.id()), ttl);
                }
            } catch (PlinthException refusal) {
                log.warn("Expired records of {} could not be deleted: {}", definition.name(), refusal.getMessage());
            }
        }
    }

    private void sweep(Access system, Table table, TimeToLive ttl) {
        Condition expired = expired(table, ttl, system.now());
        boolean more = !reader.select(Select.columns(table, table.key(), expired, 1))
                .await()
                .isEmpty();
        while (more) {
            more = transactions.run(session -> {
                List<Row> rows = session.lockFirst(table, expired, Transaction.Intent.DELETE, ROWS_AT_ONCE);
                session.delete(system, rows);
                return rows.size() == ROWS_AT_ONCE;
            });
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
