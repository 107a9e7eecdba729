package dev.plinth.functions.mail;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.MailContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.functions.FunctionsNode;
import dev.plinth.functions.runtime.ScriptMail;
import dev.plinth.functions.script.Script;
import dev.plinth.testkit.Eventually;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The auth service's answers are given here. Real mail is tested end to end. */
class MailQueueTest {
    private static final Script SENDER = new Script("hook:1", "hook \"receipt\"", "", Duration.ofSeconds(1));

    @AutoClose
    private final FunctionsNode node = new FunctionsNode();

    private final MailQueue queue = new MailQueue(node.bus, FunctionsNode.SETTINGS, node.log, node.scripts);
    private final List<String> tried = new CopyOnWriteArrayList<>();
    private volatile Supplier<MailContract.Attempt> answer;

    @BeforeEach
    void start() {
        node.serve(MailContract.CHECK, _ -> Nothing.NOTHING);
        node.serve(MailContract.SEND, outgoing -> {
            tried.add(outgoing.id());
            return answer.get();
        });
        queue.start().await();
    }

    @AfterEach
    void stop() {
        queue.stop().await();
    }

    @Test
    void aMailIsTriedUnderOneIdUntilItIsGivenUp() {
        answer = () -> new MailContract.Attempt("451 Later", false);
        enqueue();
        awaitRelease(1, 1);
        assertThat(dueIn()).isEqualTo(Duration.ofSeconds(2));
        node.records.write(WriteRequest.of(
                Scope.SYSTEM,
                new Write.UpdateWhere(
                        MailContract.TABLE, Filter.EVERYTHING, Json.object().put("failures", 33), null)));
        advance(dueIn());
        awaitRelease(2, 34);
        assertThat(dueIn()).isEqualTo(Duration.ofHours(1));
        advance(dueIn());

        assertLogged(
                "The mail to ann@example.com could not be sent, and will be tried again: 451 Later",
                "The mail to ann@example.com was given up after 35 tries: 451 Later");
        assertThat(tried).hasSize(3).containsOnly("1");
    }

    @Test
    void aRefusalForGoodIsNotTriedAgain() {
        answer = () -> new MailContract.Attempt("550 No such user", true);
        enqueue();

        assertLogged("The mail to ann@example.com was given up after 1 try: 550 No such user");
        assertThat(tried).hasSize(1);
    }

    @Test
    void anOutageOfPlinthUsesUpNoTry() {
        answer = () -> {
            throw ErrorCode.UNAVAILABLE.because("No node runs auth.");
        };
        enqueue();
        awaitRelease(1, 0);

        answer = () -> new MailContract.Attempt(null, false);
        advance(Duration.ofSeconds(5));

        assertLogged();
        assertThat(tried).hasSize(2);
    }

    private void enqueue() {
        ObjectNode mail = Json.object()
                .put("to", "ann@example.com")
                .put("subject", "Hello")
                .put("text", "Hello");
        ScriptMail rows = new ScriptMail(node.bus, FieldCipher.from(FunctionsNode.SETTINGS));
        node.records.insert(MailContract.TABLE, rows.row(SENDER, mail));
        advance(Duration.ZERO);
    }

    private void advance(Duration time) {
        node.clock.advance(time);
        node.bus.publish(
                RecordsContract.SYSTEM_TABLES_WRITTEN,
                new RecordsContract.SystemTablesWritten(Set.of(MailContract.TABLE)));
    }

    private Duration dueIn() {
        return Duration.between(
                node.clock.instant(),
                Instant.parse(
                        node.records.row(MailContract.TABLE, "1").path("dueAt").asText()));
    }

    private void awaitRelease(int tries, int failures) {
        Eventually.passes(() -> {
            assertThat(tried).hasSize(tries);
            ObjectNode row = node.records.row(MailContract.TABLE, "1");
            assertThat(row.hasNonNull("holder")).isFalse();
            assertThat(row.path("failures").asInt()).isEqualTo(failures);
        });
    }

    private void assertLogged(String... lines) {
        Eventually.passes(() -> {
            assertThat(node.records.rows(MailContract.TABLE)).isEmpty();
            assertThat(node.records.rows("_script_logs"))
                    .allMatch(line -> line.path("script").asText().equals(SENDER.name()))
                    .extracting(line -> line.path("message").asText())
                    .containsExactly(lines);
        });
    }
}
