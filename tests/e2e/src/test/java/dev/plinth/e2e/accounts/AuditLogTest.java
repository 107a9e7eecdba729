package dev.plinth.e2e.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class AuditLogTest {
    private static final String AUDIT = "/api/admin/audit";

    private final TestServer server = TestServer.shared();
    private final User user = server.newUser();

    @Test
    void recordsSignInEventsNewestFirstAndNoSecret() {
        Client forwarded = server.anonymous().withHeader("X-Forwarded-For", "203.0.113.9");
        Calls.login(forwarded, user.email(), "a mistyped password").expect(401);
        user.client()
                .patch("/api/me", Map.of("password", "another password", "currentPassword", user.password()))
                .ok();
        Calls.withNewApiToken(user);
        user.client().send("POST", "/api/auth/logout").ok();

        JsonNode entries = entries("accountId = '" + user.id() + "'");
        assertThat(entries.findValuesAsText("action"))
                .containsExactly(
                        "session.closed",
                        "api-token.created",
                        "password.changed",
                        "password.rejected",
                        "session.opened");
        assertThat(entries.findValuesAsText("address"))
                .as("no proxy is trusted")
                .containsOnly("127.0.0.1");
        assertThat(entries.toString())
                .doesNotContain("mistyped", "another password", user.password(), user.token(), "plinth1_");
    }

    @Test
    void recordsWhatAnAdminDoesToTheSchemaAndToAccountsButNotToRecords() {
        server.admin()
                .patch(Calls.USERS + "/" + user.id(), Map.of("isAdmin", true))
                .ok();
        Client admin = user.client();
        String table = Scratch.name("audited");
        String other = "/api/user_definition/" + server.newUser().id();
        admin.post(
                        "/api/collections",
                        Map.of("name", table, "fields", List.of(Map.of("name", "title", "type", "text"))))
                .ok();
        admin.post("/api/" + table, Map.of("title", "unaudited")).ok();
        admin.post("/api/collections/user_definition/search", Map.of("query", "unaudited"))
                .expect(400);
        admin.delete("/api/collections/" + table).expect(422);
        admin.patch(other, Map.of("password", "chosen by an admin")).ok();
        admin.post("/api/batch", Map.of("requests", List.of(Map.of("method", "DELETE", "url", other))))
                .ok();
        admin.post(
                        "/graphql",
                        Map.of("query", "mutation { create_role_definition(input: {name: \"" + table + "\"}) { id } }"))
                .ok();
        server.admin().delete(Calls.USERS + "/" + user.id()).ok();

        JsonNode entries = entries("accountId = '" + user.id() + "' AND action IN ('admin.request', 'accounts.write')");
        assertThat(entries.findValues("details").reversed())
                .extracting(details -> details.path("method").asText() + " "
                        + details.path("path").asText())
                .containsExactly(
                        "POST /api/collections",
                        "DELETE /api/collections/" + table,
                        "PATCH " + other,
                        "POST /api/batch",
                        "POST /graphql");
        assertThat(entries.findValuesAsText("status")).containsSubsequence("200", "422");
        assertThat(entries.toString()).contains("DELETE " + other).doesNotContain("chosen by an admin");
    }

    @Test
    void recordsEachMutationOfAccountsWithItsOwnOutcomeOnASocketToo() {
        server.admin()
                .patch(Calls.USERS + "/" + user.id(), Map.of("isAdmin", true))
                .ok();
        String create = "create_role_definition(input: {name: \"" + Scratch.name("role") + "\"}) { id }";
        try (Socket socket =
                new Socket(server.url(), "/graphql", handshake -> handshake.subprotocols("graphql-transport-ws"))) {
            socket.send("connection_init", "payload", Map.of("token", user.token()))
                    .expect("connection_ack");
            socket.send("subscribe", "id", "1", "payload", Map.of("query", "mutation { " + create + " }"))
                    .expect("next");
        }
        user.client()
                .post("/graphql", Map.of("query", "mutation { " + create + " }"))
                .ok();
        server.admin().delete(Calls.USERS + "/" + user.id()).ok();

        JsonNode entries = entries("accountId = '" + user.id() + "' AND action = 'accounts.write'");
        assertThat(entries.findValues("details"))
                .extracting(details -> details.path("method").asText() + " "
                        + details.at("/writes/0").asText() + " " + details.path("status"))
                .containsExactlyInAnyOrder("GET create_role_definition 200", "POST create_role_definition 409");
    }

    @Test
    void recordsWhatAScriptWritesToAccountsAndRoles() {
        String other = server.newUser().id();
        String path = "/" + Scratch.name("audited");
        String code = """
                const db = ctx.db.asAdmin();
                const role = await db.collection("role_definition").create({name: ctx.query.role});
                await db.collection("role_definition").delete(role.id);
                await db.collection("user_definition").update(ctx.query.id, {password: "chosen by a script"});
                await db.collection("user_definition").update(ctx.query.id, {email: "not an address", nothing: 1}).catch(() => {});
                return role.id;""";
        server.admin()
                .post("/api/route_definition", Map.of("path", path, "code", code, "rule", ""))
                .ok();
        String role = user.client()
                .get("/api" + path, "id", other, "role", Scratch.name("role"))
                .ok()
                .asText();

        JsonNode entries = entries("accountId = '" + user.id() + "' AND action = 'accounts.write'");
        assertThat(entries.findValues("writes").reversed())
                .extracting(writes -> writes.get(0).asText())
                .containsExactly(
                        "create role_definition/" + role,
                        "delete role_definition/" + role,
                        "update user_definition/" + other);
    }

    @Test
    void recordsNoMutationThatAUserWasRefusedOrOnlyNamed() {
        for (String query :
                List.of("mutation { delete_role_definition(id: 1) }", "{ delete_user_definition: __typename }")) {
            user.client().post("/graphql", Map.of("query", query)).ok();
        }

        assertThat(entries("accountId = '" + user.id() + "' AND action = 'accounts.write'"))
                .isEmpty();
    }

    @Test
    void recordsAccountsAndRolesThatAreWrittenThroughARelation() {
        try (TestServer own = TestServer.create().start()) {
            Client admin = own.admin();
            String member = own.newUser().id();
            admin.post("/api/table_definition", """
                    {"name": "teams", "columns": [], "relations": [
                      {"propertyName": "lead", "type": "many-to-one", "targetTable": "user_definition"}]}""").ok();
            admin.patch("/api/table_definition/user_definition", withTeams(admin))
                    .ok();
            String update = "update user_definition/" + member;

            admin.post("/api/teams", Map.of("lead", member)).ok();
            admin.patch(
                            "/api/teams/1",
                            Map.of(
                                    "lead",
                                    Map.of("id", member, "password", "chosen by an admin"),
                                    "fans",
                                    List.of(UUID.randomUUID())))
                    .expect(409);
            assertThat(accountWrites(admin))
                    .as("after a link, and a write that is undone")
                    .isEmpty();

            admin.patch("/api/teams/1", Map.of("lead", Map.of("id", member, "password", "chosen by an admin")))
                    .ok();
            admin.patch("/api/teams/1", Map.of("fans", List.of(member))).ok();
            admin.patch("/api/teams/1", Map.of("members", List.of(member))).ok();
            admin.post("/api/collections/teams/import", """
                    [{"lead": {"email": "lead@example.com", "role": {"name": "leads"}}}]""").ok();
            JsonNode lead = admin.get("/api/collections/teams/records/2", "expand", "lead")
                    .at("/expand/lead");
            admin.delete("/api/teams/1").ok();

            assertThat(accountWrites(admin))
                    .containsExactly(
                            List.of(update),
                            List.of(update),
                            List.of(update),
                            List.of(
                                    "create role_definition/"
                                            + lead.path("role").asText(),
                                    "create user_definition/" + lead.path("id").asText()),
                            List.of("delete user_definition/" + member));
            assertThat(admin.get(AUDIT).ok().toString()).doesNotContain("chosen by an admin");
        }
    }

    @Test
    void adminsAloneReadItAndNobodyAltersIt() {
        server.anonymous().get(AUDIT).expect(401);
        user.client().get(AUDIT).expect(403);
        String id = entries("accountId = '" + user.id() + "'").at("/0/id").asText();
        server.admin()
                .patch("/api/audit_log/" + id, Map.of("action", "nothing"))
                .expect(404);
        server.admin().delete("/api/collections/audit_log/records/" + id).expect(404);
        server.admin().delete("/api/table_definition/audit_log").expect(404);
    }

    @Test
    void entriesLeaveByAge() {
        try (TestServer brief = TestServer.create()
                .with("AUDIT_RETENTION", "1ms")
                .with("UPKEEP_INTERVAL", "100ms")
                .start()) {
            assertThat(brief.admin().get(AUDIT).ok().path("items")).isEmpty();

            Eventually.passes(() -> assertThat(brief.stored().rows("audit_log")).isEmpty());
        }
    }

    /** Relations that the accounts hold, and that a team can write from its side. */
    private static Map<String, JsonNode> withTeams(Client admin) {
        ArrayNode relations =
                (ArrayNode) admin.get("/api/table_definition/user_definition").at("/data/0/relations");
        return Map.of("relations", relations.addAll((ArrayNode) Json.read("""
                [{"propertyName": "team", "type": "many-to-one", "targetTable": "teams",
                  "inversePropertyName": "members", "onDelete": "CASCADE"},
                 {"propertyName": "follows", "type": "many-to-many", "targetTable": "teams", "inversePropertyName": "fans"}]""")));
    }

    /** The writes of each entry by the first admin, oldest first. */
    private static List<List<String>> accountWrites(Client admin) {
        String filter = "action = 'accounts.write' AND email = '" + TestServer.ADMIN_EMAIL + "'";
        return admin.get(AUDIT, "filter", filter, "sort", "id").ok().findValues("writes").stream()
                .map(writes -> writes.valueStream().map(JsonNode::asText).toList())
                .toList();
    }

    private JsonNode entries(String filter) {
        return server.admin().get(AUDIT, "filter", filter).ok().path("items");
    }
}
