package dev.plinth.e2e.replica;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.replica.ReplicaTokens;
import dev.plinth.e2e.files.Form;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A master on one PostgreSQL, and a replica on its hot standby. */
class ReplicaTest {
    private static final String SECRET = "a secret that the master and its replica share";
    private static final String NOTES = "/api/collections/notes/records";

    private static Standby databases;
    private static TestServer master;
    private static TestServer replica;
    private static Client onMaster;
    private static Client onReplica;

    @BeforeAll
    static void start() throws IOException {
        databases = Standby.start();
        master = TestServer.create()
                .with("DATABASE_URL", databases.primary().url())
                .with("JWT_SECRET", SECRET)
                .with("ENCRYPTION_KEY", SECRET)
                .with("SERVER_PORT", Integer.toString(Scratch.freePort()))
                .start();
        onMaster = master.admin();
        onMaster.post("/api/table_definition", """
                {"name": "notes", "listRule": "@request.auth.id != null", "search": {"fields": ["body"]},
                 "columns": [{"name": "body", "type": "text"}, {"name": "v", "type": "vector"}],
                 "views": [{"slug": "counted", "sql": "SELECT count(*) AS n FROM notes WHERE body = 'first'"}]}""").ok();
        onMaster.post(NOTES, Map.of("body", "first", "v", List.of(1, 0))).ok();
        databases.catchUp();
        replica = replicaOn(databases.standby().url())
                .with("REPLICA_ID", "east")
                .with("PUBLIC_URL", "https://east.example.com/")
                .start();
        onReplica = replica.admin();
    }

    @AfterAll
    static void stop() throws IOException {
        Stream.of(replica, master).filter(Objects::nonNull).forEach(TestServer::close);
        databases.close();
    }

    @Test
    void readsAreLocalAndFollowTheMaster() {
        Map<String, Object> search = Map.of("query", "second", "vector", List.of(0, 1), "limit", 1);
        databases.whilePaused(() -> {
            onMaster.post(NOTES, Map.of("body", "second", "v", List.of(0, 1))).ok();
            onMaster.post("/api/table_definition", Map.of("name", "later")).ok();
            assertThat(onReplica.get(NOTES).expect(200).text())
                    .contains("first")
                    .doesNotContain("second");
            assertThat(onReplica
                            .post("/api/collections/notes/search", search)
                            .ok()
                            .findValuesAsText("body"))
                    .containsExactly("first");
            assertThat(onReplica.get("/api/later").expect(404).header("x-replica-id"))
                    .contains("east");
            Eventually.passes(
                    () -> assertThat(status().path("lagSeconds").asDouble()).isGreaterThan(2));
        });

        databases.catchUp();
        onReplica.get("/api/later").expect(200);
        assertThat(onReplica
                        .post("/graphql", Map.of("query", "{ notes { data { body } } }"))
                        .text())
                .contains("second");
        assertThat(onReplica.get("/api/collections/notes/export").expect(200).text())
                .contains("second");
        assertThat(onReplica.get(NOTES + "/views/counted").ok().at("/items/0/n").asInt())
                .isEqualTo(1);
        Eventually.passes(() -> assertThat(onReplica
                        .post("/api/collections/notes/search", search)
                        .ok()
                        .findValuesAsText("body"))
                .containsExactly("second"));
        Eventually.passes(
                () -> assertThat(status().path("lagSeconds").asDouble()).isLessThan(2));
        onReplica.post("/api/collections/notes/index/rebuild", "").ok();
    }

    @Test
    void vectorsAreComparedAndPlacedLocally() {
        String notes = "/api/collections/notes";
        onMaster.post(notes + "/clusters", Map.of("k", 1, "name", "whole")).expect(201);
        databases.catchUp();

        onReplica.post(notes + "/distances", Map.of("ids", List.of(1))).expect(200);
        onReplica.post(notes + "/join", Map.of("with", "notes")).expect(200);
        onReplica
                .post(notes + "/clusters/whole/assign", Map.of("vector", List.of(1, 0)))
                .expect(200);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "POST " + NOTES,
                "PATCH /api/notes/1",
                "DELETE /api/notes/1",
                "POST /api/batch",
                "POST /api/collections/notes/import",
                "POST /api/collections/notes/embeddings",
                "POST /api/table_definition",
                "POST /api/files",
                "PATCH /api/me",
                "POST /api/cron",
                "POST /api/webhooks/1/trigger",
                "GET /api/backup"
            })
    void aWriteIsRefusedWithTheMastersAddress(String request) {
        String[] parts = request.split(" ", 2);
        Response refusal = onReplica
                .send(parts[0], parts[1], "{}")
                .expectError(403, "READ_ONLY_REPLICA", master.url().toString());
        assertThat(refusal.at("/details/masterUrl").asText())
                .isEqualTo(master.url().toString());
    }

    @Test
    void scriptsFollowTheMastersSecrets() {
        String secret = "/api/functions/secrets/KEY";
        onMaster.post("/api/route_definition", Map.of("path", "/key", "code", "return ctx.env.KEY"))
                .ok();
        for (String value : List.of("first", "second")) {
            onMaster.put(secret, Map.of("value", value)).ok();
            Eventually.passes(
                    () -> assertThat(onReplica.get("/api/key").ok().asText()).isEqualTo(value));
        }
        assertThat(onReplica.get("/api/functions/secrets").ok().findValuesAsText("name"))
                .containsExactly("KEY");
        onReplica.put(secret, Map.of("value", "third")).expectError(403, "READ_ONLY_REPLICA");
    }

    @Test
    void mutationsAndScriptsCannotWriteEither() {
        onMaster.post(
                        "/api/route_definition",
                        Map.of(
                                "path",
                                "/jot",
                                "method",
                                "POST",
                                "code",
                                "const notes = ctx.db.collection('notes'); return ctx.body.write ? notes.create({body: 'x'}) : notes.getOne(1)"))
                .ok();

        assertThat(onReplica
                        .post("/graphql", Map.of("query", "mutation { delete_notes(id: 1) }"))
                        .text())
                .contains("READ_ONLY_REPLICA");
        Eventually.passes(() -> assertThat(
                        onReplica.post("/api/jot", Map.of()).expect(200).text())
                .contains("first"));
        onReplica.post("/api/jot", Map.of("write", true)).expectError(403, "READ_ONLY_REPLICA");
        onReplica
                .get("/api/realtime")
                .expectError(503, "UNAVAILABLE", master.url().toString());
    }

    @Test
    void aNewSessionWorksBeforeItHasArrivedAndEndsEverywhere() {
        databases.whilePaused(() -> {
            User user = replica.newUser();
            user.client().get(NOTES).expect(200);
            user.client().post("/api/auth/logout", Map.of()).expect(204);
            master.anonymous().withToken(user.token()).get("/api/me").expect(401);
            Eventually.passes(() -> user.client().get(NOTES).expect(401));
        });
        replica.anonymous().withToken("no.such.token").get(NOTES).expect(401);
        replica.anonymous()
                .post("/api/auth/login", Map.of("email", "nobody@example.com", "password", "wrong password"))
                .expectError(401, "INVALID_CREDENTIALS");
    }

    @Test
    void workflowsAndTheirWorkersReachTheMaster() {
        onReplica
                .post("/api/workflows", Map.of("name", "relay", "code", "return ctx.task('far', 20)"))
                .expect(201);
        String run = onReplica
                .post("/api/workflows/relay/runs", Map.of())
                .ok()
                .path("id")
                .asText();

        try (Socket worker = new Socket(
                replica.url(), "/api/workflow/ws?auth=" + replica.adminUser().token(), UnaryOperator.identity())) {
            worker.send("SUBSCRIBE", "queues", List.of("far")).expect("SUBSCRIBED");
            worker.send("COMPLETE", "lease", worker.expect("TASK").path("lease"), "result", 21)
                    .expect("ACK");
        }
        Eventually.passes(() -> assertThat(onReplica
                        .get("/api/workflows/runs/" + run)
                        .at("/result")
                        .asInt())
                .isEqualTo(21));
        onReplica.get("/api/cron").expect(200);
    }

    @Test
    void filesAreReadThroughAndOutlastTheMaster() {
        byte[] content = Form.noise(300_000);
        String kept = "/api/assets/"
                + Form.of("a.bin", "application/octet-stream", content).upload(onMaster);
        String unread = "/api/assets/" + Form.ofText("never fetched").upload(onMaster);
        databases.catchUp();

        assertThat(replica.anonymous().get(kept).status()).isIn(401, 404);
        assertThat(onReplica
                        .withHeader("range", "bytes=5-9")
                        .get(kept)
                        .expect(206)
                        .bytes())
                .isEqualTo(Arrays.copyOfRange(content, 5, 10));
        assertThat(onReplica.get(kept).expect(200).bytes()).isEqualTo(content);
        assertThat(onReplica
                        .post(kept.replace("assets", "files") + "/sign", Map.of())
                        .expect(200)
                        .text())
                .contains("signature");

        master.close();
        try {
            assertThat(onReplica.get(kept).expect(200).bytes()).isEqualTo(content);
            onReplica.get(NOTES).expect(200);
            onReplica.get(unread).expectError(503, "UNAVAILABLE", "master");
            onReplica.post("/api/auth/login", Map.of()).expectError(503, "UNAVAILABLE", "master");
            Eventually.passes(() ->
                    assertThat(status().path("masterReachable").asBoolean()).isFalse());
        } finally {
            master.start();
        }
        Eventually.passes(
                () -> assertThat(status().path("masterReachable").asBoolean()).isTrue());
    }

    @Test
    void theMasterListsItsReplicas() {
        String list = "/api/admin/known-replicas";
        try (TestServer _ = replicaOn(databases.standby().url())
                .with("REPLICA_ID", "hidden")
                .start()) {
            Eventually.passes(() ->
                    assertThat(onMaster.get(list).ok().findValuesAsText("id")).containsExactly("east", "hidden"));
        }
        assertThat(onMaster.get(list, "with_public_url", true).ok().findValuesAsText("publicUrl"))
                .containsExactly("https://east.example.com");
        master.newUser().client().get(list).expect(403);
        assertThat(master.anonymous().get("/api/replica/status").at("/mode").asText())
                .isEqualTo("master");
        assertThat(onReplica.get("/metrics").text()).contains("plinth_replica_lag_seconds ");
    }

    @Test
    void theMastersRoutesForReplicasNeedAFreshProofOfTheSecret() {
        String blob = "/api/replica/blobs/" + UUID.randomUUID() + "?from=0&length=1";
        for (String token : List.of(
                "none",
                ReplicaTokens.issue(SECRET + "!", Instant.now()),
                ReplicaTokens.issue(SECRET, Instant.now().minus(Duration.ofHours(1))))) {
            Client stranger = onMaster.withHeader(ReplicaTokens.HEADER, token);
            stranger.get(blob).expect(403);
            stranger.post("/api/replica/heartbeat", Map.of("id", "forged")).expect(403);
            stranger.post("/api/replica/identity", Map.of("value", "x")).expect(403);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "REPLICA_MODE,slave",
        "MASTER_URL,''",
        "MASTER_URL,https://me:pass@example.com",
        "JWT_SECRET,short",
        "REPLICA_ID,a b",
        "DATABASE_URL,''"
    })
    void aBadSettingStopsTheStart(String name, String value) {
        assertThatThrownBy(replicaOn(databases.standby().url()).with(name, value)::start)
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(name);
    }

    private static JsonNode status() {
        return replica.anonymous().get("/api/replica/status").ok();
    }

    private static TestServer replicaOn(String database) {
        return TestServer.create()
                .with("DATABASE_URL", database)
                .with("JWT_SECRET", SECRET)
                .with("ENCRYPTION_KEY", SECRET)
                .with("REPLICA_MODE", "replica")
                .with("MASTER_URL", master.url().toString());
    }
}
