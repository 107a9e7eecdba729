package dev.plinth.e2e.protection;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** Walks every route that needs a token. The OpenAPI document is made from the routes, so it has them all. */
class AudienceTest {
    private final TestServer server = TestServer.shared();

    @Test
    void aRouteRefusesThoseWhomItIsNotForBeforeItsHandlerRuns() {
        Client user = server.newUser().client();
        Set<String> signedIn = needingAToken(user);
        Set<String> admins = needingAToken(server.admin());
        admins.removeAll(signedIn);
        assertThat(signedIn).contains("GET /api/me", "POST /v1/embeddings").hasSizeGreaterThan(10);
        assertThat(admins).contains("GET /metrics", "GET /api/backup").hasSizeGreaterThan(70);

        for (String route : admins) {
            call(user, route).expectError(403, "FORBIDDEN", "this route, which is for admins");
            call(server.anonymous(), route).expectError(401, "UNAUTHENTICATED", "this route, which is for admins");
        }
        for (String route : signedIn) {
            call(server.anonymous(), route).expectError(401, "UNAUTHENTICATED", "Sign in to use this route");
        }
    }

    private static Set<String> needingAToken(Client reader) {
        Set<String> routes = new TreeSet<>();
        JsonNode paths = reader.get("/openapi.json").ok().path("paths");
        paths.forEachEntry((path, methods) -> methods.forEachEntry((method, operation) -> {
            if (operation.path("security").size() == 1) {
                routes.add(method.toUpperCase(Locale.ROOT) + " " + path.replaceAll("\\{[^}]*}", "x"));
            }
        }));
        return routes;
    }

    private static Response call(Client client, String route) {
        String[] parts = route.split(" ", 2);
        return client.send(parts[0], parts[1]);
    }
}
