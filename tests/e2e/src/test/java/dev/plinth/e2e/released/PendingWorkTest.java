package dev.plinth.e2e.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.jobs.Inbox;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Opens the database in which a release left {@link PendingWork}. All of it must be finished, and none done twice. */
@Tag(TestStore.EVERY_STORE)
@ParameterizedClass
@MethodSource("dev.plinth.e2e.released.Release#all")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class PendingWorkTest {
    private static Inbox receiver;
    private static TestServer server;
    private static Client admin;
    private static JsonNode kept;

    @Parameter
    Release release;

    @BeforeParameterizedClassInvocation
    static void open(Release release) throws IOException {
        Path folder = release.file("pending/" + TestStore.current().name());
        DatabaseDump dump = DatabaseDump.of(TestStore.current());
        server = dump.prepare(PendingWork.server());
        dump.restore(server, folder);
        kept = Json.read(Files.readString(folder.resolve("kept.json")));
        receiver = PendingWork.receiver();
        admin = server.start().admin();
    }

    @AfterParameterizedClassInvocation
    static void close() {
        try (Inbox _ = receiver;
                TestServer _ = server) {
            receiver = null;
            server = null;
        }
    }

    /** This comes first, since a lease that ran out before a restart is given only 30 seconds more. */
    @Test
    @Order(1)
    void aWorkerReportsOnTheLeaseThatItHeld() {
        try (Socket worker = PendingWork.worker(server)) {
            worker.send("COMPLETE", "lease", kept.get("lease"), "result", "reported")
                    .expect("ACK");
        }

        assertRunEndsWith("leased", "reported");
    }

    @Test
    void aQueuedTaskGoesToAWorker() {
        try (Socket worker = PendingWork.worker(server)) {
            worker.send("SUBSCRIBE", "queues", List.of("queued")).expect("SUBSCRIBED");
            JsonNode task = worker.expect("TASK");
            worker.send("COMPLETE", "lease", task.get("lease"), "result", task.get("input"))
                    .expect("ACK");

            assertThat(task.path("attempt").asInt()).isEqualTo(1);
        }

        assertRunEndsWith("queued", "the input");
    }

    @Test
    void workflowRunsGoOnAfterTheirLastFinishedStep() {
        admin.post(kept.at("/runs/waiting").asText() + "/signal", Map.of("name", "go", "payload", "sent late"))
                .ok();

        assertRunEndsWith("waiting", "sent late");
        assertRunEndsWith("sleeping", "sent early");
        assertRunEndsWith("impatient", null);
        assertRunEndsWith("refused", "refused");
        assertRunEndsWith("stalled", "stalled");
        assertThat(bodies("/steps")).containsExactlyInAnyOrder("refused", "stalled");
    }

    @Test
    void webhooksArriveInOrderUnderTheirOldIdsAndAFailedOneIsReplayed() {
        JsonNode failed = admin.get("/api/webhooks/logs?status=failed").at("/items");
        assertThat(failed.findValuesAsText("responseStatus")).containsExactly("503");
        admin.post("/api/webhooks/logs/" + failed.at("/0/id").asText() + "/replay", "")
                .ok();

        Eventually.passes(() -> {
            assertThat(requests("/orders")).hasSizeGreaterThanOrEqualTo(5);
            assertThat(admin.get("/api/webhooks/logs?status=pending").ok().get("items"))
                    .isEmpty();
        });
        assertThat(requests("/orders"))
                .allSatisfy(PendingWorkTest::assertSigned)
                .map(PendingWork::describe)
                .containsSubsequence("create refused", "update refused", "delete refused")
                .containsExactlyInAnyOrder(
                        "create refused", "update refused", "delete refused", "create stalled", "create unseen");
        for (String name : List.of("create refused", "create stalled")) {
            assertThat(requests("/orders"))
                    .filteredOn(request -> PendingWork.describe(request).equals(name))
                    .map(request -> request.header("webhook-id"))
                    .containsExactly(kept.get("webhookIds").get(name).asText());
        }
        assertThat(bodies("/alone")).containsExactlyInAnyOrder("refused", "failed");
    }

    @Test
    void afterHooksRunAsTheirCallers() {
        String caller = " by " + TestServer.ADMIN_EMAIL;

        Eventually.passes(() -> assertThat(bodies("/tickets"))
                .containsExactlyInAnyOrder("refused" + caller, "stalled" + caller, "unseen" + caller));
        assertThat(admin.get("/api/hook_definition").ok().findValuesAsText("inTransaction"))
                .containsOnly("false");
    }

    @Test
    void aRouteMayNowBeALargeModule() {
        String code = "export default () => '%s'.length".formatted("a".repeat(600_000));

        admin.post("/api/route_definition", Map.of("path", "/large", "code", code))
                .ok();

        assertThat(admin.get("/api/large").text()).isEqualTo("600000");
    }

    @Test
    void aCronRunEndsAndTicksGoOn() {
        Eventually.passes(() -> {
            assertThat(admin.get("/api/cron/calling/runs").ok().findValuesAsText("status"))
                    .containsExactly("success");
            // It is a job that is deleted after its first success.
            admin.get("/api/cron/ticking").expect(404);
        });

        assertThat(bodies("/calling")).containsExactly("refused");
        assertThat(bodies("/ticking")).containsExactly("refused");
    }

    @Test
    void aGroupGetsWhatItHadNotAcknowledgedThroughItsOldFilter() {
        try (Socket member =
                Socket.realtime(server, "default", server.adminUser().token())) {
            member.subscribe("parcels", "group", "packers", "window", 10);
            admin.post("/api/parcels", Map.of("name", "new")).ok();

            assertThat(member.events(3)).containsExactlyInAnyOrder("create 2", "create 4", "create 5");
        }
    }

    @Test
    void aRowIsEmbedded() {
        Eventually.passes(() -> assertThat(admin.post("/api/collections/notes/search", Map.of("text", "a kitten"))
                        .json()
                        .findValuesAsText("text"))
                .containsExactly("The cat purrs on the sofa", "Bake the bread in a hot oven"));
    }

    @Test
    void aRowIsAssignedToItsCluster() {
        Eventually.passes(() -> assertThat(admin.get("/api/points?sort=id").ok().findValuesAsText("topic"))
                .containsExactly("0", "0", "0", "1", "1", "1"));
    }

    private static void assertRunEndsWith(String name, String result) {
        String path = kept.get("runs").get(name).asText();
        Eventually.passes(() -> assertThat(admin.get(path).ok().path("status").asText())
                .as(name)
                .isNotIn("running", "waiting"));
        JsonNode run = admin.get(path).ok();
        assertThat(run.path("result"))
                .as("%s", run)
                .isEqualTo(Json.MAPPER.createArrayNode().add("done").add(result));
    }

    private static void assertSigned(Inbox.Request request) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(
                Base64.getDecoder().decode(PendingWork.WEBHOOK_SECRET.replace("whsec_", "")), mac.getAlgorithm()));
        String signed =
                String.join(".", request.header("webhook-id"), request.header("webhook-timestamp"), request.body());
        assertThat(request.header("webhook-signature"))
                .isEqualTo("v1," + Base64.getEncoder().encodeToString(mac.doFinal(signed.getBytes(UTF_8))));
    }

    private static List<Inbox.Request> requests(String path) {
        return receiver.accepted().stream()
                .filter(request -> request.path().equals(path))
                .toList();
    }

    private static List<String> bodies(String path) {
        return requests(path).stream().map(Inbox.Request::body).toList();
    }
}
