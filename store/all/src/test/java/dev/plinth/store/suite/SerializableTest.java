package dev.plinth.store.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import dev.plinth.store.TableUse;
import dev.plinth.store.write.IsolationLevel;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What {@link IsolationLevel#SERIALIZABLE} promises, on every store. */
@ExtendWith(NameTheStore.class)
class SerializableTest {
    private static OpenStore open;

    @BeforeAll
    static void openStore() {
        open = OpenStore.with(Stream.of("seat", "stock", "held", "altered")
                .map(name -> "'" + name + "':{'columns':[{'name':'n','type':'int'}]}")
                .collect(Collectors.joining(",", "{", "}")));
    }

    @AfterAll
    static void closeStore() {
        open.close();
    }

    @Test
    void ofTwoThatEachFindNoRowOnlyOneAddsIt() {
        Table seats = open.table("seat");
        List<CompletableFuture<Void>> counted = List.of(new CompletableFuture<>(), new CompletableFuture<>());
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            IntStream.range(0, 2)
                    .mapToObj(own -> CompletableFuture.runAsync(
                            () -> untilCommitted(transaction -> {
                                long taken = transaction
                                        .reader()
                                        .count(seats, Condition.TRUE)
                                        .await();
                                counted.get(own).complete(null);
                                awaitUnlessBlocked(counted.get(1 - own));
                                return taken > 0
                                        ? List.of()
                                        : OpenStore.insert(transaction, seats, Json.read("[{\"n\":1}]"));
                            }),
                            threads))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        assertThat(open.rows("seat")).hasSize(1);
    }

    @Test
    void itDoesNotOverwriteAPlainWriteThatFollowedItsRead() {
        Table stock = open.table("stock");
        open.insert("stock", "[{'n':10}]");
        CompletableFuture<Void> read = new CompletableFuture<>();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            CompletableFuture<Void> restocked = read.thenRunAsync(
                    () -> untilCommitted(IsolationLevel.READ_COMMITTED, transaction -> {
                        Row row = transaction
                                .lock(stock, Condition.TRUE, Transaction.Intent.UPDATE, 1)
                                .getFirst();
                        return set(
                                transaction,
                                stock,
                                OpenStore.json(row).path("n").asLong() + 100);
                    }),
                    threads);
            untilCommitted(transaction -> {
                long seen = OpenStore.rows(transaction.reader(), stock, Condition.TRUE)
                        .getFirst()
                        .path("n")
                        .asLong();
                read.complete(null);
                awaitUnlessBlocked(restocked);
                transaction.lock(stock, Condition.TRUE, Transaction.Intent.UPDATE, 1);
                return set(transaction, stock, seen - 1);
            });
            restocked.join();
        }
        assertThat(open.rows("stock").getFirst().path("n").asLong()).isEqualTo(109);
    }

    @Test
    void itReadsAndWritesTheTablesThatItHoldsExclusively() {
        Table held = open.table("held");
        untilCommitted(new IsolationLevel(true, Set.of(held.tableName())), transaction -> {
            OpenStore.insert(transaction, held, Json.read("[{\"n\":1}]"));
            assertThat(transaction.reader().count(held, Condition.TRUE).await()).isEqualTo(1);
            assertThat(OpenStore.rows(transaction.reader(), held, Condition.TRUE))
                    .hasSize(1);
            return set(transaction, held, 2);
        });
        assertThat(open.rows("held").getFirst().path("n").asLong()).isEqualTo(2);
    }

    @Test
    void itsSnapshotDoesNotHideThatATableHasChanged() {
        Table stale = open.table("altered");
        Table other = open.table("seat");
        assertThatThrownBy(() -> open.store
                        .records()
                        .transact(TableUse.ANY_WRITE, IsolationLevel.SERIALIZABLE, transaction -> {
                            transaction.reader().count(other, Condition.TRUE).await();
                            open.change(
                                    tables -> OpenStore.column(tables, "altered", "n")
                                            .put("type", "bigint"),
                                    () -> {});
                            return OpenStore.insert(transaction, stale, Json.read("[{\"n\":1}]"));
                        }))
                .isInstanceOfSatisfying(
                        PlinthException.class,
                        refusal -> assertThat(refusal.code()).isIn(ErrorCode.SCHEMA_CHANGED, ErrorCode.CONTENDED));
        assertThat(open.rows("altered")).isEmpty();
    }

    private static List<Row> set(Transaction transaction, Table table, long n) {
        return transaction.update(
                table, List.of(table.column("n").orElseThrow()), List.<Object[]>of(new Object[] {1L, n}));
    }

    /** A store that locks makes the other wait, so this cannot wait for it for ever. */
    private static void awaitUnlessBlocked(CompletableFuture<Void> other) {
        other.copy().completeOnTimeout(null, 300, TimeUnit.MILLISECONDS).join();
    }

    private static void untilCommitted(Function<Transaction, List<Row>> work) {
        untilCommitted(IsolationLevel.SERIALIZABLE, work);
    }

    private static void untilCommitted(IsolationLevel level, Function<Transaction, List<Row>> work) {
        for (int attempt = 1; ; attempt++) {
            try {
                open.store.records().transact(TableUse.ANY_WRITE, level, work);
                return;
            } catch (PlinthException refusal) {
                if (refusal.code() != ErrorCode.CONTENDED || attempt == 1_000) {
                    throw refusal;
                }
            }
        }
    }
}
