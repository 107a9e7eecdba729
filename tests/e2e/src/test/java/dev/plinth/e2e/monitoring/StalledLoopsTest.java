package dev.plinth.e2e.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.functions.api.Extension;
import dev.plinth.functions.api.Registry;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

public class StalledLoopsTest {
    private static final List<String> HEARD = new CopyOnWriteArrayList<>();
    private static volatile boolean broken;
    private static TestServer server;

    private final Client admin = server.admin();

    public static final class Brittle implements Extension {
        @Override
        public String name() {
            return "brittle";
        }

        @Override
        public void start(Registry registry) {
            registry.onChange("default", "secrets", change -> {
                if (broken) {
                    throw new NoClassDefFoundError("com/example/Missing");
                }
                HEARD.add(change.record().path("word").asText());
            });
        }
    }

    @BeforeAll
    static void start() throws IOException {
        Path extensions = Scratch.folder();
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(extensions.resolve("brittle.jar")))) {
            jar.putNextEntry(new JarEntry("META-INF/services/" + Extension.class.getName()));
            jar.write(Brittle.class.getName().getBytes(UTF_8));
        }
        server = TestServer.create()
                .with("LOOP_STALL_TIMEOUT", "1s")
                .with("EXTENSIONS_DIR", extensions.toString())
                .with("REDIS_URL", "redis://127.0.0.1:" + Scratch.freePort())
                .with("OUTBOUND_ALLOW", "127.0.0.1")
                .with("JOB_RETRY_DELAY", "100ms")
                .withSchemaFile("snapshot.json", """
                        {"secrets": {"columns": [{"name": "word", "type": "text"}]}}""")
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aListenersErrorIsReportedOnceAndItsChangeComesAgain() {
        String loop = "extension-brittle follower";
        String log = CapturedLog.during(() -> {
            broken = true;
            admin.post("/api/secrets", Map.of("word", "hush")).ok();
            Eventually.passes(() -> assertThat(stalled()).contains(loop));
            assertThat(admin.get("/metrics").text()).contains("plinth_loop_stalled{loop=\"" + loop + "\"} 1");
            assertThat(server.anonymous().get("/ready").text()).doesNotContain("secrets", "Missing", "127.0.0.1");
            Eventually.passes(
                    () -> assertThat(CapturedLog.soFar()).contains(loop + "\" has stalled: it keeps failing"));

            broken = false;
            Eventually.passes(() -> assertThat(HEARD).contains("hush"));
            Eventually.passes(() -> assertThat(CapturedLog.soFar()).contains(loop + "\" is no longer stalled"));
        });

        assertThat(log)
                .containsOnlyOnce("com/example/Missing")
                .containsOnlyOnce(loop + "\" has stalled: it keeps failing");
    }

    @Test
    void aFailingWebhookAndAnAbsentRedisAreShownButLeaveTheNodeReady() {
        Map<String, Object> webhook =
                Map.of("name", "Lost", "url", "http://127.0.0.1:" + Scratch.freePort(), "retryLimit", 100);
        String id = admin.post("/api/webhooks", webhook).at("/id").asText();

        admin.post("/api/webhooks/" + id + "/trigger", "").ok();

        Eventually.passes(() -> assertThat(stalled()).contains("redis", "webhooks"));
    }

    @Test
    void aStalledRelayMakesTheNodeUnreadyUntilItGoesOn() {
        SqlConnection holder = TestPostgres.connect(server.databaseUrl());
        try {
            holder.query("BEGIN; LOCK TABLE plinth_system.outbox").execute().await();

            Eventually.passes(() -> assertThat(server.anonymous()
                            .get("/ready")
                            .expect(503)
                            .at("/details/parts/relay")
                            .asText())
                    .isEqualTo("stalled"));
        } finally {
            holder.close().await();
        }
        Eventually.passes(() -> assertThat(stalled()).doesNotContain("relay"));
    }

    private static List<String> stalled() {
        return server.anonymous()
                .get("/ready")
                .expect(200)
                .json()
                .path("stalled")
                .valueStream()
                .map(JsonNode::asText)
                .toList();
    }
}
