package dev.plinth.e2e.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The gateway in one JVM and the storage service in another. */
class SeparateGatewayTest {
    @Test
    void filesAndBackupsCrossInManyChunks() {
        int gatewayPort = Scratch.freePort();
        int servicesPort = Scratch.freePort();
        String members = "127.0.0.1:" + gatewayPort + ",127.0.0.1:" + servicesPort;
        try (TestServer gateway =
                        member("gateway", gatewayPort, members).inOwnProcess().start();
                TestServer _ = member("schema,query,auth,storage", servicesPort, members)
                        .start()) {
            Eventually.passes(() -> gateway.anonymous().get("/ready").expect(200));
            byte[] content = Form.noise(2 << 20);
            Client admin = gateway.admin();
            Eventually.passes(() -> Form.ofText("first").upload(admin));
            Tus tus = new Tus(admin);
            String resumed = tus.begin(content.length);
            tus.send(resumed, content, 0, 1_000).expect(204);
            tus.send(resumed, content, tus.offset(resumed), content.length).expect(204);

            for (String id :
                    List.of(resumed, Form.of("a.bin", "video/mp4", content).upload(admin))) {
                String url = admin.send("POST", "/api/files/" + id + "/sign")
                        .at("/url")
                        .asText();
                assertThat(gateway.anonymous().get(url).expect(200).bytes()).isEqualTo(content);
            }
            admin.get("/api/assets/" + resumed + "?width=5").expectError(400, "INVALID_FILE");
            assertThat(admin.get("/api/backup").expect(200).bytes().length).isGreaterThan(2 * content.length);
        }
    }

    private static TestServer member(String services, int port, String members) {
        return TestServer.create()
                .with("SERVICES", services)
                .with("CLUSTER_MEMBERS", members)
                .with("CLUSTER_PORT", Integer.toString(port))
                .with("JWT_SECRET", "a secret that both processes have, of 32 bytes or more");
    }
}
