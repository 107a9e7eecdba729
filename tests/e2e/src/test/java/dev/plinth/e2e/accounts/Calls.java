package dev.plinth.e2e.accounts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The requests that most tests of accounts make. */
public final class Calls {
    static final String USERS = "/api/collections/user_definition/records";
    static final String ROLES = "/api/collections/role_definition/records";

    private Calls() {}

    static String newEmail() {
        return Scratch.name("person") + "@example.com";
    }

    static Response register(Client client, String email) {
        return client.post("/api/auth/register", Map.of("email", email, "password", TestServer.PASSWORD));
    }

    static Response login(Client client, String email, String password) {
        return client.post("/api/auth/login", Map.of("email", email, "password", password));
    }

    static Response refresh(Client client, JsonNode session) {
        return client.post("/api/auth/refresh-token", Map.of("refreshToken", session.path("refreshToken")));
    }

    static Client signedIn(TestServer server, JsonNode session) {
        return server.anonymous().withToken(session.path("accessToken").asText());
    }

    static Client withNewApiToken(User user) {
        return user.client()
                .withToken(user.client()
                        .post("/api/auth/tokens", Map.of("name", "script"))
                        .expect(201)
                        .at("/token")
                        .asText());
    }

    public static List<Response> atOnce(int count, IntFunction<Response> request) {
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<CompletableFuture<Response>> sent = IntStream.range(0, count)
                    .mapToObj(index -> CompletableFuture.supplyAsync(() -> request.apply(index), threads))
                    .toList();
            return sent.stream().map(CompletableFuture::join).toList();
        }
    }
}
