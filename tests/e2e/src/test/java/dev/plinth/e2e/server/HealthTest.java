package dev.plinth.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.TestServer;
import java.util.List;
import org.junit.jupiter.api.Test;

class HealthTest {
    @Test
    void adminsAloneSeeTheNodes() {
        JsonNode nodes = TestServer.shared().admin().get("/api/admin/nodes").ok();

        assertThat(nodes.at("/items/0").fieldNames())
                .toIterable()
                .containsExactly("name", "address", "services", "version", "startedAt");
        assertThat(nodes.findValues("services").toString()).contains("gateway", "query", "vector");
        TestServer.shared().newUser().client().get("/api/admin/nodes").expect(403);
    }

    @Test
    void theProcessIsAliveForAnyone() {
        JsonNode health = TestServer.shared().anonymous().get("/health").ok();

        assertThat(health.path("status").asText()).isEqualTo("ok");
    }

    @Test
    void theDatabaseRoleIsNoSuperuserAndCommitsWaitForTheDisk() {
        List<JsonNode> rows = TestServer.shared().sql("""
                SELECT current_setting('is_superuser') AS superuser, current_setting('fsync') AS fsync,
                       current_setting('synchronous_commit') AS synchronous""");

        assertThat(rows).containsExactly(Json.read("""
                {"superuser": "off", "fsync": "on", "synchronous": "on"}"""));
    }
}
