package dev.plinth.e2e.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DroppedScriptsTest {
    private final String database = Scratch.name("dropped");
    private final Client admin = TestServer.shared().admin();
    private final Schemas schema = new Schemas(admin.inDatabase(database));

    @BeforeEach
    void makeTablesWithHooks() {
        admin.post("/api/databases", Map.of("name", database)).ok();
        for (String table : List.of("a", "b")) {
            schema.create("{'name':'" + table + "','columns':[{'name':'n','type':'int'}]}");
            schema.client()
                    .post(
                            "/api/hook_definition",
                            Map.of("name", "of " + table, "collection", table, "event", "beforeCreate", "code", ""))
                    .ok();
        }
    }

    @Test
    void theDropOfATableNamesAndRemovesItsHooks() {
        Response challenge = schema.client().delete(Schemas.TABLES + "/a").expect(422);
        assertThat(challenge.at("/details/removedHooks")).isEqualTo(Schemas.json("['of a']"));
        assertThat(hooks()).containsExactly("of a", "of b");

        Schemas.withPair(schema.client(), challenge)
                .delete(Schemas.TABLES + "/a")
                .ok();
        assertThat(hooks()).containsExactly("of b");
    }

    @Test
    void theDropOfADatabaseNamesAndRemovesItsHooksAndCronJobs() {
        schema.client()
                .post(
                        "/api/cron",
                        Map.of("name", database, "schedule", "0 0 1 1 *", "type", "script", "code", "return 1"))
                .ok();
        Response challenge = admin.delete("/api/databases/" + database).expect(422);
        assertThat(challenge.at("/details/removedHooks")).isEqualTo(Schemas.json("['of a','of b']"));
        assertThat(challenge.at("/details/removedCronJobs")).isEqualTo(Schemas.json("['" + database + "']"));

        Schemas.withPair(admin, challenge).delete("/api/databases/" + database).ok();
        assertThat(hooks()).isEmpty();
        admin.get("/api/cron/" + database).expect(404);
    }

    private List<String> hooks() {
        return admin.get("/api/collections/hook_definition/records", "filter", "database = '" + database + "'")
                .ok()
                .findValuesAsText("name");
    }
}
