package dev.plinth.store.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.store.RecordStore;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.write.Transaction;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.DatabaseProxy;
import dev.plinth.testkit.database.Needs;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;

/** Every wait for the database ends when a proxy stops passing bytes, and no honest wait is cut short. */
@Timeout(120)
@ExtendWith(NameTheStore.class)
class DeadlinesTest {
    private static final Duration SHORT = Duration.ofMillis(500);
    private static final Duration HEARTBEAT = Duration.ofMillis(1_500);
    private static final Duration LONG = Duration.ofHours(1);

    private static OpenStore direct;
    private static Table notes;
    private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
    private DatabaseProxy proxy;

    @BeforeAll
    static void createTable() {
        direct = OpenStore.with("{'note':{'columns':[{'name':'text','type':'text'}]}}");
        notes = direct.table("note");
        direct.insert("note", "[{'text':'first'}]");
    }

    @AfterAll
    static void closeStore() {
        direct.close();
    }

    @BeforeEach
    void startProxy() {
        proxy = new DatabaseProxy(direct.url);
    }

    @AfterEach
    void stopProxy() {
        proxy.close();
        threads.close();
    }

    /** The heartbeat goes on, so only the connection's own deadline can end this. */
    @Test
    @Needs(store = {"postgres", "mariadb", "mysql", "mongodb-standalone"})
    void aWriteOnOneSilentConnectionFailsAndGivesUpItsRows() {
        try (OpenStore open = open(SHORT, LONG)) {
            proxy.silenceAt("never arrives");

            assertUnavailable(() -> open.store.records().transact(transaction -> {
                lockAll(transaction);
                return OpenStore.insert(transaction, notes, Json.read("[{\"text\": \"never arrives\"}]"));
            }));

            assertThat(direct.store.records().transact(DeadlinesTest::lockAll)).hasSize(1);
            assertThat(open.rows("note")).hasSize(1);
        }
    }

    @Test
    @Needs(store = {"postgres", "mariadb", "mysql"})
    void theRowsAreGivenUpWhenTheSilentConnectionWasTheOnlyOne() {
        try (OpenStore open = open(SHORT, LONG)) {
            proxy.cutAll();
            proxy.silenceAt("never arrives");

            Eventually.passes(() -> {
                assertUnavailable(() -> open.store.records().transact(transaction -> {
                    lockAll(transaction);
                    return OpenStore.insert(transaction, notes, Json.read("[{\"text\": \"never arrives\"}]"));
                }));
                assertThat(proxy.hasSilenced()).isTrue();
            });

            assertThat(direct.store.records().transact(DeadlinesTest::lockAll)).hasSize(1);
            Eventually.passes(() -> assertThat(proxy.encrypted()).isEmpty());
        }
    }

    @Test
    @Needs(store = {"postgres", "mariadb", "mysql"})
    void theHeartbeatEndsEveryKindOfWaitLongBeforeItsTimeout() {
        try (OpenStore open = open(LONG, LONG)) {
            RecordStore records = open.store.records();
            List<Runnable> waits = List.of(
                    () -> records.ping().await(),
                    () -> records.outbox().number(),
                    () -> records.outbox().heads(),
                    () -> records.readConsistently(reader -> OpenStore.rows(reader, notes, Condition.TRUE)),
                    () -> OpenStore.rows(records.openReader(), notes, Condition.TRUE),
                    open::catalog,
                    () -> open.change(_ -> {}, () -> {}));
            waits.forEach(Runnable::run);
            List<CompletableFuture<Void>> waiting = new ArrayList<>();

            assertUnavailable(() -> records.transact(transaction -> {
                lockAll(transaction);
                proxy.silenceAll();
                waits.forEach(wait -> waiting.add(CompletableFuture.runAsync(() -> assertUnavailable(wait), threads)));
                return "Its commit is never answered";
            }));
            waiting.forEach(CompletableFuture::join);

            proxy.pointAt(direct.url);
            Eventually.passes(
                    () -> assertThatCode(() -> waits.forEach(Runnable::run)).doesNotThrowAnyException());
            assertThat(records.transact(DeadlinesTest::lockAll)).hasSize(1);
        }
    }

    @Test
    @Needs(store = {"postgres", "mariadb", "mysql"})
    void workWithALongerTimeoutOfItsOwnMayBeSilentForLonger() {
        try (OpenStore open = open(SHORT, LONG)) {
            List<CompletableFuture<?>> waiting = new ArrayList<>();
            List<SqlView> cron = SqlStatements.parse(
                    new Access(open.catalog(), new Caller.Service(), Limits.DEFAULT, Instant.EPOCH),
                    Database.DEFAULT,
                    "UPDATE note SET text = 'first'");

            direct.store
                    .schema()
                    .change(_ -> direct.store.records().transact(transaction -> {
                        waiting.add(CompletableFuture.runAsync(
                                () -> open.store.schema().change(_ -> "nothing"), threads));
                        // MySQL limits the wait for a row by STATEMENT_TIMEOUT, whoever waits.
                        if (direct.url.startsWith("postgres")) {
                            lockAll(transaction);
                            waiting.add(CompletableFuture.runAsync(
                                    () -> open.store.records().statements().run(cron, LONG), threads));
                        }
                        LockSupport.parkNanos(
                                SHORT.plus(HEARTBEAT).plusSeconds(1).toNanos());
                        assertThat(waiting).noneMatch(CompletableFuture::isDone);
                        return "held";
                    }));

            waiting.forEach(CompletableFuture::join);
        }
    }

    @Test
    void busyConnectionsAreReplacedAtTheEndOfTheirLivesAndNoStatementFails() {
        try (OpenStore open = open(LONG, Duration.ofMillis(300))) {
            RecordStore records = open.store.records();
            Runnable read = () -> assertThat(records.outbox().heads()).isEmpty();
            Runnable transaction =
                    () -> records.readConsistently(reader -> OpenStore.rows(reader, notes, Condition.TRUE));

            Stream.of(read, read, transaction, transaction)
                    .map(work -> CompletableFuture.runAsync(
                            () -> {
                                while (proxy.accepted() < 50) {
                                    work.run();
                                }
                            },
                            threads))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        Eventually.passes(() -> assertThat(proxy.encrypted()).isEmpty());
    }

    private OpenStore open(Duration statementTimeout, Duration lifetime) {
        String url = proxy.url(direct.url);
        String connectTimeout =
                url.startsWith("postgres") ? "?connect_timeout=2" : url.startsWith("mongo") ? "" : "?connect-timeout=2";
        return new OpenStore(
                new StoreSettings(url + connectTimeout, 8, 8, LONG, statementTimeout, HEARTBEAT, lifetime, true));
    }

    private static List<?> lockAll(Transaction transaction) {
        return transaction.lock(notes, Condition.TRUE, Transaction.Intent.UPDATE, 10);
    }

    private static void assertUnavailable(Runnable wait) {
        assertThatThrownBy(wait::run)
                .isInstanceOfSatisfying(
                        PlinthException.class,
                        refusal -> assertThat(refusal.code()).isEqualTo(ErrorCode.UNAVAILABLE));
    }
}
