package dev.plinth.store.mongo.records;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.model.UpdateOneModel;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.InterceptedReader;
import dev.plinth.store.TableUse;
import dev.plinth.store.mongo.catalog.MongoIndexes;
import dev.plinth.store.mongo.catalog.SchemaWatch;
import dev.plinth.store.mongo.catalog.Sequences;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.mongo.document.RowDocuments;
import dev.plinth.store.mongo.outbox.MongoOutbox;
import dev.plinth.store.read.Reader;
import dev.plinth.store.schema.SchemaStore.SchemaState;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.Gatherers;
import java.util.stream.Stream;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** One attempt at a transaction. It does for rows what a SQL server would: defaults, required values and foreign keys. */
final class MongoTransaction implements Transaction {
    private static final int MOST_KEYS = 5_000;

    private final Clock clock;
    private final Isolation isolation;
    private final ConflictDetection conflicts;
    private final MongoReader reader;
    private final Sequences counters;
    private final Supplier<SchemaState> schemaHold;
    private final WrittenTables tables;
    private final ForeignKeys foreignKeys;
    private volatile @Nullable PlinthException failure;
    private boolean limitsLockWait;

    MongoTransaction(
            Clock clock,
            Isolation isolation,
            ConflictDetection conflicts,
            MongoReader reader,
            SchemaWatch watch,
            Sequences counters,
            Supplier<SchemaState> schemaHold) {
        this.clock = clock;
        this.isolation = isolation;
        this.conflicts = conflicts;
        this.reader = reader;
        this.counters = counters;
        this.schemaHold = schemaHold;
        this.tables = new WrittenTables(isolation, watch);
        this.foreignKeys = new ForeignKeys(isolation, tables);
    }

    @Override
    public void limitLockWait(Duration longest) {
        limitsLockWait = true;
        isolation.limitLockWait(longest);
    }

    /** Whether its caller would rather hear of a conflict than wait it out. */
    boolean limitsLockWait() {
        return limitsLockWait;
    }

    @Override
    public Reader reader() {
        return conflicts.equals(ConflictDetection.NONE) ? reader : new InterceptedReader(reader, conflicts);
    }

    @Override
    public List<RowLock> lock(Table table, Condition where, Intent intent, int limit, LongPredicate keep) {
        record Found(Document id, RowLock lock) {}
        return on(table, entered -> {
            TableUse use = TableUse.of(table, where);
            if (use.tables().size() > 1) {
                noteRead(use);
            }
            List<Found> found = reader.documents(table, where, limit, document -> {
                Row row = RowDocuments.read(table, document);
                return new Found(
                        Queries.byId(document.get(MongoNames.ID)),
                        new RowLock(
                                table, List.copyOf(row.key()), row.heapSize(), keep.test(row.heapSize()) ? row : null));
            });
            if (found.size() < limit) {
                // The rows that it did not find cannot be locked.
                noteRead(use);
            }
            isolation.lock(
                    entered.shape().collection(), found.stream().map(Found::id).toList());
            return found.stream().map(Found::lock).toList();
        });
    }

    @Override
    public List<Row> insert(Table table, List<Column> columns, List<Object[]> rows) {
        conflicts.written(table);
        return on(table, entered -> {
            Instant now = clock.instant();
            List<Document> documents = rows.stream()
                    .map(cells -> RowDocuments.of(table.columns(), columns, cells, now))
                    .toList();
            table.columns().stream().filter(Column::countedByStore).forEach(column -> counters.fill(column, documents));
            documents.forEach(document -> RowDocuments.requireComplete(document, table.columns()));
            isolation.insert(entered.shape().collection(), documents);
            foreignKeys.requireTargets(entered, documents, (_, _) -> true);
            return rows(table, documents);
        });
    }

    @Override
    public List<Row> update(Table table, List<Column> columns, List<Object[]> rows) {
        conflicts.written(table);
        return on(
                table,
                entered -> rows.stream()
                        .gather(Gatherers.windowFixed(MOST_KEYS))
                        .flatMap(some -> rows(table, update(entered, table, columns, some)).stream())
                        .toList());
    }

    @Override
    public void delete(Table table, Condition where) {
        conflicts.written(table);
        on(table, entered -> {
            foreignKeys.delete(
                    entered, reader.documents(table, where, Integer.MAX_VALUE, ForeignKeys.keyOnly(entered.shape())));
            return List.of();
        });
    }

    @Override
    public void append(Outbox.Entry entry) {
        attempt(() -> {
            isolation.append(MongoOutbox.document(entry));
            return List.of();
        });
    }

    @Override
    public SchemaState holdSchema() {
        return schemaHold.get();
    }

    @Override
    public long lastGenerated(Table table, Column column) {
        return counters.last(column);
    }

    /** A failure counts even if the work went on after it, as a script may. */
    void commit() {
        attempt(() -> {
            conflicts.beforeCommit();
            tables.verify();
            isolation.commit();
            return List.of();
        });
    }

    /** Whether a command gave way to another, whatever the work then made of that. The work's own refusals never count. */
    boolean gaveWay() {
        return reader.gaveWay() || (failure != null && failure.code() == ErrorCode.CONTENDED);
    }

    private void noteRead(TableUse use) {
        conflicts.around(use, Future::succeededFuture).await();
    }

    private List<Document> update(
            WrittenTables.Entered entered, Table table, List<Column> columns, List<Object[]> rows) {
        List<Column> key = table.key();
        Map<List<Object>, Object[]> byKey = new LinkedHashMap<>();
        rows.forEach(cells -> byKey.put(List.of(Arrays.copyOf(cells, key.size())), cells));
        Map<Object, Document> before = new LinkedHashMap<>();
        List<Document> after = new ArrayList<>();
        List<UpdateOneModel<Document>> writes = new ArrayList<>();
        for (Document old :
                reader.documents(table, RecordKeys.matchingAny(table, byKey.keySet()), rows.size(), whole -> whole)) {
            Object[] cells = requireNonNull(byKey.get(
                    key.stream().map(column -> RowDocuments.get(old, column)).toList()));
            Document document = new Document(old);
            for (int index = 0; index < columns.size(); index++) {
                RowDocuments.put(document, columns.get(index), cells[key.size() + index]);
            }
            RowDocuments.requireComplete(document, columns);
            before.put(old.get(MongoNames.ID), old);
            after.add(document);
            writes.add(new UpdateOneModel<>(Queries.byId(old.get(MongoNames.ID)), setting(columns, document)));
        }
        isolation.change(entered.shape().collection(), List.copyOf(before.values()), writes);
        foreignKeys.requireTargets(
                entered,
                after,
                (row, field) -> !Objects.equals(
                        row.get(field),
                        requireNonNull(before.get(row.get(MongoNames.ID))).get(field)));
        return after;
    }

    /** The update that gives these columns the values that they have in the document. */
    private static Document setting(List<Column> columns, Document document) {
        Document set = new Document();
        Document unset = new Document();
        columns.stream()
                .map(MongoNames::field)
                .flatMap(field -> Stream.of(field, MongoNames.folded(field)))
                .forEach(field -> {
                    if (document.containsKey(field)) {
                        set.put(field, document.get(field));
                    } else {
                        unset.put(field, "");
                    }
                });
        Document update = new Document("$set", set).append("$unset", unset);
        update.values().removeIf(new Document()::equals);
        return update;
    }

    private <T> List<T> on(Table table, Function<WrittenTables.Entered, List<T>> work) {
        return attempt(() -> {
            WrittenTables.Entered entered = tables.enter(table);
            try {
                return work.apply(entered);
            } catch (PlinthException refusal) {
                throw MongoIndexes.explain(refusal, entered.shape());
            }
        });
    }

    private <T> List<T> attempt(Supplier<List<T>> work) {
        requireSound();
        // Stays if the work ends in anything but a result or a refusal.
        failure = ErrorCode.INTERNAL.because("An earlier write of this transaction failed.");
        try {
            List<T> rows = work.get();
            failure = null;
            return rows;
        } catch (PlinthException refusal) {
            failure = refusal;
            throw refusal;
        }
    }

    private void requireSound() {
        if (failure != null) {
            throw failure;
        }
    }

    private static List<Row> rows(Table table, List<Document> documents) {
        return documents.stream()
                .map(document -> RowDocuments.read(table, document))
                .toList();
    }
}
