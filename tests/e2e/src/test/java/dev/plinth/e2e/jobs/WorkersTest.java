package dev.plinth.e2e.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class WorkersTest {
    private final Client admin = Jobs.shared().admin();
    private final String queue = Scratch.name("queue");

    @Test
    void aWorkerGetsTasksUpToItsCapacityAndAFailedOneAgain() {
        try (Socket worker = worker()) {
            String run = run("return Promise.all([1, 2].map(n => ctx.task('double', n, {queue: ctx.input})))");

            JsonNode first = worker.expect("TASK");
            worker.send("HEARTBEAT", "lease", first.path("lease")).expect("ACK");
            worker.send("FAIL", "lease", first.path("lease"), "error", "busy").expect("ACK");
            for (int remaining = 2; remaining > 0; remaining--) {
                JsonNode task = worker.expect("TASK");
                worker.send(
                                "COMPLETE",
                                "lease",
                                task.path("lease"),
                                "result",
                                task.path("input").asInt() * 2)
                        .expect("ACK");
            }

            JsonNode ended = Jobs.awaitRun(admin, run, "success");
            assertThat(ended.path("result")).hasToString("[2,4]");
            assertThat(Jobs.steps(ended)).containsExactly("double success 2", "double#2 success 1");
        }
    }

    @Test
    void aLeaseThatRunsOutPassesToAnotherWorkerAndItsOldHolderIsRefused() {
        String run = run("return ctx.task(ctx.input, null, {leaseMs: 1000})");
        try (Socket stuck = worker()) {
            JsonNode lost = stuck.expect("TASK");
            stuck.send("SUBSCRIBE", "queues", List.of()).expect("SUBSCRIBED");
            try (Socket other = worker()) {
                JsonNode task = other.expect("TASK");

                other.send("COMPLETE", "lease", task.path("lease"), "result", "in time")
                        .expect("ACK");
                stuck.send("COMPLETE", "lease", lost.path("lease"), "result", "late")
                        .expectError("CONFLICT");

                assertThat(task.path("attempt").asInt()).isEqualTo(2);
            }
        }
        assertThat(Jobs.awaitRun(admin, run, "success").path("result").asText()).isEqualTo("in time");
    }

    @Test
    void aTaskFailsWhenItsLastLeaseRunsOut() {
        try (Socket worker = worker()) {
            String run = run("return ctx.task(ctx.input, null, {leaseMs: 100, retries: 0})");
            worker.expect("TASK");

            assertThat(Jobs.awaitRun(admin, run, "failed").path("error").asText())
                    .contains("lease ran out");
        }
    }

    @Test
    void cancellingARunEndsItsLeases() {
        try (Socket worker = worker()) {
            String run = run("return ctx.task(ctx.input)");
            JsonNode task = worker.expect("TASK");

            admin.post(run + "/cancel", "").ok();

            worker.send("HEARTBEAT", "lease", task.path("lease")).expectError("CONFLICT");
        }
    }

    @Test
    void onlyAnAdminMayWorkAndAMistakeLeavesTheSocketOpen() {
        try (Socket socket = open("")) {
            socket.send("SUBSCRIBE", "queues", List.of(queue)).expectError("UNAUTHENTICATED");
            socket.send("AUTH", "token", Jobs.shared().newUser().token());
            socket.send("SUBSCRIBE", "queues", List.of(queue)).expectError("FORBIDDEN");
            socket.send("COMPLETE", "lease", "guess").expectError("FORBIDDEN");
            socket.sendText("[").expectError("INVALID_REQUEST");
            socket.send("SUBSCRIBE", "queues", queue).expectError("INVALID_VALUE");
        }
    }

    @Test
    void aDemotedAdminsSocketIsClosed() {
        User user = Jobs.shared().newUser();
        String account = Jobs.records("user_definition") + "/" + user.id();
        admin.patch(account, Map.of("isAdmin", true)).ok();
        try (Socket worker =
                open(Jobs.shared().login(user.email(), user.password()).token())) {
            worker.send("SUBSCRIBE", "queues", List.of(queue)).expect("SUBSCRIBED");

            admin.patch(account, Map.of("isAdmin", false)).ok();

            assertThat(worker.expect("CLOSED").path("code").asInt()).isEqualTo(4401);
        }
    }

    private String run(String code) {
        return Jobs.start(admin, Jobs.workflow(admin, code), queue);
    }

    private Socket worker() {
        Socket socket = open(Jobs.shared().adminUser().token());
        socket.send("SUBSCRIBE", "queues", List.of(queue)).expect("SUBSCRIBED");
        return socket;
    }

    private static Socket open(String token) {
        return new Socket(
                Jobs.shared().url(), Client.path("/api/workflow/ws", "auth", token), UnaryOperator.identity());
    }
}
