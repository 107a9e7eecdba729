package dev.plinth.functions.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.contract.scripts.TransactionContract;
import dev.plinth.core.contract.scripts.TransactionContract.Verdict;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.servicekit.TestBackend;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The query engine's end of a script's transaction, with this test as the script. */
class TransactionLimitsTest {
    private static final Scope SCOPE = new Scope(Database.DEFAULT, Caller.namelessAdmin());
    private static TestBackend backend;

    /** An open transaction that has written a note. */
    private record Open(Future<Nothing> outcome, Promise<Verdict> verdict) {}

    @BeforeAll
    static void start() {
        backend = new TestBackend(
                "{\"notes\": {}, \"other\": {}}", Map.of("DATABASE_POOL_SIZE", "2", "DATABASE_POOL_WAIT", "1s"));
    }

    @AfterAll
    static void stop() {
        backend.close();
    }

    @Test
    void oneThatStaysOpenTooLongOrLosesItsScriptIsUndone() {
        Open lost = open(60_000);
        lost.verdict().fail(ErrorCode.UNAVAILABLE.because("The node is lost."));
        assertThatThrownBy(lost.outcome()::await).hasMessage("The node is lost.");

        assertThatThrownBy(() -> open(200).outcome().await()).hasMessageContaining("open for longer than 200 ms");

        assertThat(backend.call(DataCall.ALONE, call(DataCall.Operation.FIRST, "notes"))
                        .value()
                        .isNull())
                .isTrue();
    }

    @Test
    void openOnesLeaveHalfOfThePoolToOthers() {
        Open first = open(60_000);

        assertThatThrownBy(() -> open(60_000)).hasMessageContaining("Too many transactions of scripts are open");
        assertThat(backend.call(DataCall.ALONE, call(DataCall.Operation.CREATE, "other"))
                        .value()
                        .has("id"))
                .isTrue();

        first.verdict().complete(new Verdict(false));
        assertThatThrownBy(first.outcome()::await).hasMessageContaining("gave up");
    }

    private static Open open(long longestMs) {
        Bus bus = backend.bus();
        TransactionContract.Request request = new TransactionContract.Request(
                SCOPE, bus.nodes().self().id(), UUID.randomUUID().toString(), 0, longestMs);
        Promise<Verdict> verdict = Promise.promise();
        Promise<Nothing> written = Promise.promise();
        bus.serve(request.attempts(), attempt -> {
                    HookContract.Line line = attempt.transaction();
                    bus.call(
                                    HookContract.JOINED.instance(line.instance()),
                                    new HookContract.JoinedCall(line.call(), call(DataCall.Operation.CREATE, "notes")))
                            .onSuccess(_ -> written.tryComplete(Nothing.NOTHING));
                    return verdict.future();
                })
                .await();
        Future<Nothing> outcome = bus.call(TransactionContract.RUN, request).onFailure(written::tryFail);
        written.future().await();
        return new Open(outcome, verdict);
    }

    private static DataCall call(DataCall.Operation operation, String table) {
        return new DataCall(SCOPE, 0, operation, table, "", Json.object(), Json.object());
    }
}
