package dev.plinth.query.keys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The keys that stored values may be encrypted with, and the progress of their rotation. Both are in one row, so that
 * adding a key cannot race with the end of a rotation.
 *
 * @param sealingUntil by fingerprint, until when a node may be sealing with that key; kept up while there are several
 */
public record KeysInUse(
        int format,
        Map<String, Instant> sealingUntil,
        @Nullable RotationPass rotation) {
    static final KeysInUse NONE = new KeysInUse(1, Map.of(), null);

    private static final String ID = "encryption-key";
    private static final String STATE = "state";

    /** Those of a row of {@link SecretsContract#TABLE}, which has none if it is about another secret. */
    public static KeysInUse of(Table table, Function<Column, @Nullable Object> row) {
        if (!ID.equals(row.apply(table.key().getFirst()))) {
            return NONE;
        }
        String state = (String) requireNonNull(row.apply(table.column(STATE).orElseThrow()));
        return Json.read(state.getBytes(UTF_8), KeysInUse.class);
    }

    /** Blocks. There are none while an older schema service has not made the table. */
    static KeysInUse read(Reader reader, Catalog catalog) {
        return table(catalog)
                .flatMap(table -> reader.select(Select.columns(table, table.columns(), own(table), 1)).await().stream()
                        .findFirst()
                        .map(cells -> of(table, new Row(table, cells)::value)))
                .orElse(NONE);
    }

    /** Blocks. Changes them under a lock, and gives the result. The change may run more than once. */
    static KeysInUse update(RecordStore store, Catalog catalog, Clock clock, UnaryOperator<KeysInUse> change) {
        Table table = table(catalog).orElse(null);
        if (table == null) {
            return change.apply(NONE);
        }
        try {
            return store.transact(transaction -> update(transaction, table, clock, change));
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.UNIQUE_VIOLATION) {
                throw refusal;
            }
            // Another node has made the row at the same moment.
            return store.transact(transaction -> update(transaction, table, clock, change));
        }
    }

    public List<String> fingerprints() {
        return sealingUntil.keySet().stream().sorted().toList();
    }

    /**
     * Notes that a node seals with a key, which undoes any rotation away from it. When the key is new, the nodes that
     * have another are given time to say that they are still there.
     */
    KeysInUse sealingWith(String fingerprint, Instant until) {
        Map<String, Instant> keys = new HashMap<>(sealingUntil);
        if (keys.put(fingerprint, until) == null) {
            keys.replaceAll((_, _) -> until);
        }
        return new KeysInUse(format, keys, rotation != null && rotation.from().equals(fingerprint) ? null : rotation);
    }

    /** Notes that values have been seen under a key. */
    KeysInUse with(String fingerprint) {
        Map<String, Instant> keys = new HashMap<>(sealingUntil);
        keys.putIfAbsent(fingerprint, Instant.EPOCH);
        return new KeysInUse(format, keys, rotation);
    }

    KeysInUse without(Collection<String> fingerprints) {
        Map<String, Instant> keys = new HashMap<>(sealingUntil);
        keys.keySet().removeAll(fingerprints);
        return new KeysInUse(format, keys, rotation);
    }

    KeysInUse at(RotationPass reached) {
        return new KeysInUse(format, sealingUntil, reached);
    }

    boolean isSealingAfter(String fingerprint, Instant moment) {
        return sealingUntil.getOrDefault(fingerprint, Instant.EPOCH).isAfter(moment);
    }

    private static KeysInUse update(
            Transaction transaction, Table table, Clock clock, UnaryOperator<KeysInUse> change) {
        List<Row> rows = transaction.lock(table, own(table), Transaction.Intent.UPDATE, 1);
        KeysInUse before = rows.isEmpty() ? NONE : of(table, rows.getFirst()::value);
        KeysInUse after = change.apply(before);
        if (after.equals(before)) {
            return after;
        }
        String state = new String(Json.bytes(after), UTF_8);
        if (rows.isEmpty()) {
            Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
            Object[] cells = table.columns().stream()
                    .map(column -> column.primary() ? ID : column.keptByClock() ? now : state)
                    .toArray();
            transaction.insert(table, table.columns(), List.<Object[]>of(cells));
        } else {
            transaction.update(
                    table, List.of(table.column(STATE).orElseThrow()), List.<Object[]>of(new Object[] {ID, state}));
        }
        return after;
    }

    private static Optional<Table> table(Catalog catalog) {
        return catalog.find(Database.SYSTEM, SecretsContract.TABLE);
    }

    private static Condition own(Table table) {
        return RecordKeys.matching(table, List.of(ID));
    }
}
