package dev.plinth.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.NodeProject;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Runs the TypeScript tests in {@code tests/clients}, which use clients that others wrote, against the test server. */
class ClientsTest {
    @Test
    void otherPeoplesClientsWorkUnchanged() throws Exception {
        NodeProject clients = NodeProject.installed("tests/clients");
        TestServer server = TestServer.shared();
        String database = Scratch.name("clients");
        server.admin().post("/api/databases", Map.of("name", database)).ok();

        String report = clients.run(
                Map.of(
                        "PLINTH_URL", server.url().toString(),
                        "PLINTH_ADMIN_TOKEN", server.adminUser().token(),
                        "PLINTH_DATABASE", database),
                "npm",
                "test");

        assertThat(report)
                .contains("MUST accept POST requests", "expands a relation", "Redocly", "graphql-ws", "tus-js-client");
    }
}
