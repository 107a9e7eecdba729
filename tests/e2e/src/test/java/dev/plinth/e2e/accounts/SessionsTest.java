package dev.plinth.e2e.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Scratch;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class SessionsTest {
    private final TestServer server = TestServer.shared();
    private final Client anonymous = server.anonymous();
    private final User user = server.newUser();
    private final JsonNode session =
            Calls.login(anonymous, user.email(), user.password()).ok();
    private final Client client = Calls.signedIn(server, session);

    @Test
    void tabsThatRefreshAtOnceAllStaySignedIn() {
        List<Response> tabs = Calls.atOnce(6, _ -> Calls.refresh(anonymous, session));
        endGracePeriod();
        for (Response tab : tabs) {
            assertThat(tab.ok().path("refreshToken")).isNotEqualTo(session.path("refreshToken"));
            Calls.signedIn(server, Calls.refresh(anonymous, tab.json()).ok())
                    .get("/api/me")
                    .expect(200);
        }
    }

    @Test
    void logoutByEitherTokenHoldsForTheNextRequest() {
        client.get("/api/me").expect(200);
        anonymous
                .withToken("expired")
                .post("/api/auth/logout", Map.of("refreshToken", session.path("refreshToken")))
                .expect(204);
        client.get("/api/me").expectError(401, "INVALID_TOKEN");
        Calls.refresh(anonymous, session).expect(401);

        user.client().get("/api/me").expect(200);
        user.client().send("POST", "/api/auth/logout").expect(204);
        user.client().get("/api/me").expect(401);
        anonymous.send("POST", "/api/auth/logout").expect(401);
    }

    @Test
    void listsAndRevokesOnlyItsOwnSessions() {
        List<JsonNode> listed = user.client()
                .get("/api/auth/sessions")
                .ok()
                .path("items")
                .valueStream()
                .toList();
        assertThat(listed).extracting(item -> item.path("current").asBoolean()).containsExactlyInAnyOrder(true, false);
        JsonNode other = listed.stream()
                .filter(item -> !item.path("current").asBoolean())
                .findFirst()
                .orElseThrow();
        assertThat(other.path("address").asText()).isEqualTo("127.0.0.1");
        String path = "/api/auth/sessions/" + other.path("id").asText();

        server.newUser().client().delete(path).expect(404);
        user.client().delete("/api/auth/sessions/nonsense").expect(404);
        client.get("/api/me").expect(200);
        user.client().delete(path).expect(204);
        client.get("/api/me").expect(401);
    }

    @Test
    void revokesEveryOtherSession() {
        user.client().get("/api/me").expect(200);
        client.delete("/api/auth/sessions").expect(204);
        user.client().get("/api/me").expect(401);
        client.get("/api/me").expect(200);
    }

    @Test
    void aPasswordSetByAnAdminEndsEverySession() {
        client.get("/api/me").expect(200);
        server.admin()
                .patch(Calls.USERS + "/" + user.id(), Map.of("password", "chosen by an admin"))
                .ok();
        client.get("/api/me").expect(401);
        Calls.refresh(anonymous, session).expect(401);
        assertThat(server.login(user.email(), "chosen by an admin")
                        .client()
                        .get("/api/auth/sessions")
                        .at("/items"))
                .hasSize(1);
    }

    @Test
    void aChangeOfRoleOrRankHoldsForTheNextRequest() {
        String name = Scratch.name("role");
        JsonNode role = server.admin().post(Calls.ROLES, Map.of("name", name)).ok();
        client.get("/api/admin/audit").expect(403);
        server.admin()
                .patch(Calls.USERS + "/" + user.id(), Map.of("role", role.path("id")))
                .ok();
        assertThat(client.get("/api/me").at("/role/name").asText()).isEqualTo(name);
        server.admin()
                .patch(Calls.USERS + "/" + user.id(), Map.of("isAdmin", true))
                .ok();
        client.get("/api/admin/audit").expect(200);
        server.admin()
                .patch(Calls.USERS + "/" + user.id(), Map.of("isAdmin", false))
                .ok();
        client.get("/api/admin/audit").expect(403);
    }

    @Test
    void aDeletedAccountLosesItsSessionsAndApiTokens() {
        Client script = Calls.withNewApiToken(user);
        script.get("/api/me").expect(200);
        server.admin().delete(Calls.USERS + "/" + user.id()).expect(204);
        client.get("/api/me").expect(401);
        script.get("/api/me").expect(401);
        Calls.refresh(anonymous, session).expect(401);
    }

    @Test
    void anIdleSessionLapses() {
        changeSessions(session -> session.put("expiresAt", Instant.now().toString()));
        Calls.refresh(anonymous, session).expect(401);
    }

    private void endGracePeriod() {
        changeSessions(session -> session.putArray("rotations").add(0));
    }

    private void changeSessions(Consumer<ObjectNode> change) {
        server.stored().change("auth_session", session -> {
            if (session.path("accountId").asText().equals(user.id())) {
                change.accept(session);
            }
        });
    }
}
