package dev.plinth.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.net.URI;
import org.junit.jupiter.api.Test;

/** One process that leaves services out, the gateway among them, and how it says that it is ready or stopping. */
class SomeServicesTest {
    private final int managementPort = Scratch.freePort();
    private final Client probes = Client.at(URI.create("http://127.0.0.1:" + managementPort));

    @Test
    void aProcessWithNoGatewayAnswersProbes() {
        try (TestServer _ = running("schema,query,auth").start()) {
            probes.get("/health").expect(200);
            probes.get("/ready").expect(200);
            assertThat(probes.get("/api/me").expect(404).text()).contains("/health", "/ready");
            probes.post("/ready", "{}").expect(405);
        }
    }

    @Test
    void whatIsLeftOutAnswers503AndTheRestWorks() {
        try (TestServer server = running("gateway,schema,query,auth").start()) {
            Client admin = server.admin();
            admin.post("/api/collections", """
                    {"name": "places", "fields": [{"name": "embedding", "type": "vector"}]}""").ok();

            admin.get("/ready").expect(200);
            Notes.write(admin, "kept").expect(201);
            admin.get("/api/notes").expect(200);
            admin.get("/api/cron").expectError(503, "UNAVAILABLE", "functions");
            admin.get("/api/realtime/groups").expectError(503, "UNAVAILABLE", "realtime");
            admin.get("/api/assets/any").expectError(503, "UNAVAILABLE", "storage");
            admin.post("/api/collections/places/records", "{\"embedding\": [1, 0]}")
                    .expect(201);
            admin.post("/api/collections/places/search", "{\"vector\": [1, 0]}")
                    .expectError(503, "UNAVAILABLE", "vector");
        }
    }

    @Test
    void duringTheShutdownDelayItIsNotReadyButStillServes() throws InterruptedException {
        TestServer server = running("gateway,schema,query,auth")
                .with("SHUTDOWN_DELAY", "1h")
                .start();
        Client admin = server.admin();

        Thread stopping = Thread.ofPlatform().start(server::close);
        try {
            Eventually.passes(() -> probes.get("/ready").expectError(503, "UNAVAILABLE", "stopping"));
            admin.get("/ready").expect(503);
            probes.get("/health").expect(200);
            Notes.write(admin, "late").expect(201);
        } finally {
            stopping.interrupt();
            stopping.join();
        }
    }

    private TestServer running(String services) {
        return Notes.server().with("SERVICES", services).with("MANAGEMENT_PORT", Integer.toString(managementPort));
    }
}
