package dev.plinth.e2e.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.e2e.accounts.LoopbackProvider.Visitor;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OAuthTest {
    private static final AtomicLong IDS = new AtomicLong();
    private static final String SECRET = "the secret that signs flows, of 32 bytes or more";
    private static LoopbackProvider provider;
    private static TestServer server;

    private final Visitor visitor = new Visitor(IDS.incrementAndGet(), Calls.newEmail(), true);

    @BeforeAll
    static void start() throws GeneralSecurityException {
        provider = new LoopbackProvider();
        server = TestServer.create()
                .with("JWT_SECRET", SECRET)
                .with("OAUTH_PROVIDERS", "corp, flaky")
                .with("OAUTH_GITHUB_URL", provider.url())
                .with("OAUTH_GITHUB_API_URL", provider.url());
        for (String name : List.of("CORP", "FLAKY", "GOOGLE", "GITHUB")) {
            server.with("OAUTH_" + name + "_ISSUER", provider.url())
                    .with("OAUTH_" + name + "_CLIENT_ID", LoopbackProvider.CLIENT_ID)
                    .with("OAUTH_" + name + "_CLIENT_SECRET", LoopbackProvider.CLIENT_SECRET);
        }
        server.start();
    }

    @AfterAll
    static void stop() {
        server.close();
        provider.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"corp", "google", "github"})
    void createsAnAccountAndFindsItAgainWhenTheEmailChanges(String name) {
        assertThat(server.anonymous().get("/api/auth/methods").at("/providers")).contains(TextNode.valueOf(name));
        JsonNode me = Calls.signedIn(server, signIn(name, visitor).ok())
                .get("/api/me")
                .ok();
        assertThat(me.path("email").asText()).isEqualTo(visitor.email());
        assertThat(me.path("emailVerified").asBoolean()).isTrue();
        assertThat(signIn(name, new Visitor(visitor.id(), Calls.newEmail(), true))
                        .at("/user/id"))
                .isEqualTo(me.path("id"));
        Calls.login(server.anonymous(), visitor.email(), "").expect(401);
    }

    @ParameterizedTest
    @ValueSource(strings = {"corp", "github"})
    void joinsAnAccountOnlyWhenBothSidesHaveVerifiedTheEmail(String name) {
        String id = Calls.register(server.anonymous(), visitor.email())
                .at("/user/id")
                .asText();
        signIn(name, visitor).expectError(409, "CONFLICT", "not verified");
        server.admin()
                .patch(Calls.USERS + "/" + id, Map.of("emailVerified", true))
                .ok();
        signIn(name, new Visitor(IDS.incrementAndGet(), visitor.email(), false))
                .expectError(403, "FORBIDDEN", "verified");
        assertThat(signIn(name, visitor).at("/user/id").asText()).isEqualTo(id);
    }

    @ParameterizedTest
    @ValueSource(strings = {"corp", "github"})
    void aCodeWorksOnceAndOnlyInTheFlowThatAskedForIt(String name) {
        Map<String, String> mine = consented(name, visitor);
        finish(name, with(mine, "state", "another")).expectError(401, "INVALID_TOKEN");
        finish("google", mine).expectError(401, "INVALID_TOKEN");
        finish(name, with(mine, "code", consented(name, visitor).get("code"))).expectError(401, "INVALID_CREDENTIALS");
        server.anonymous().withToken(mine.get("flow")).get("/api/me").expect(401);
        finish(name, mine).expect(200);
        finish(name, mine).expectError(401, "INVALID_CREDENTIALS");
    }

    @Test
    void aSignInThatBeganUnderThePreviousSecretCanBeFinished() {
        Map<String, String> begun = consented("corp", visitor);

        server.with("JWT_SECRET", SECRET + ", renewed")
                .with("JWT_SECRET_PREVIOUS", SECRET)
                .restart();

        assertThat(finish("corp", begun).at("/user/email").asText()).isEqualTo(visitor.email());
    }

    @Test
    void aProviderThatIsDownIsA503UntilItIsBack() {
        provider.setDown(true);
        try {
            begin("flaky").expectError(503, "UNAVAILABLE", "flaky");
            finish("github", consented("github", visitor)).expectError(503, "UNAVAILABLE");
        } finally {
            provider.setDown(false);
        }
        signIn("flaky", visitor).expect(200);
    }

    @Test
    void refusesAnUnknownProviderOrAPartialRedirectUrl() {
        begin("nobody").expect(404);
        server.anonymous()
                .post("/api/auth/oauth2/corp/start", Map.of("redirectUrl", "/back"))
                .expectError(400, "INVALID_VALUE", "redirectUrl");
    }

    private static Response signIn(String name, Visitor visitor) {
        return finish(name, consented(name, visitor));
    }

    private static Response begin(String name) {
        return server.anonymous()
                .post(
                        "/api/auth/oauth2/" + name + "/start",
                        Map.of("redirectUrl", "https://app.example.com/back?a=1&b=2"));
    }

    private static Map<String, String> consented(String name, Visitor visitor) {
        JsonNode started = begin(name).ok();
        return with(
                provider.consent(started.path("url").asText(), visitor),
                "flow",
                started.path("flow").asText());
    }

    private static Response finish(String name, Map<String, String> body) {
        return server.anonymous().post("/api/auth/oauth2/" + name + "/finish", body);
    }

    private static Map<String, String> with(Map<String, String> values, String name, String value) {
        Map<String, String> changed = new HashMap<>(values);
        changed.put(name, value);
        return changed;
    }
}
