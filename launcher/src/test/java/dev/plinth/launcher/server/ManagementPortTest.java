package dev.plinth.launcher.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.launcher.harness.Client;
import dev.plinth.launcher.harness.Scratch;
import dev.plinth.launcher.harness.TestServer;
import java.net.URI;
import org.junit.jupiter.api.Test;

class ManagementPortTest {
    @Test
    void aProcessWithNoGatewayAnswersProbes() {
        int port = Scratch.freePort();
        Client probes = Client.at(URI.create("http://127.0.0.1:" + port));
        try (TestServer _ = TestServer.create()
                .with("SERVICES", "schema,query,auth")
                .with("MANAGEMENT_PORT", Integer.toString(port))
                .start()) {
            probes.get("/health").expect(200);
            probes.get("/ready").expect(200);
            assertThat(probes.get("/api/me").expect(404).text()).contains("/health", "/ready");
            probes.post("/ready", "{}").expect(405);
        }
    }
}
