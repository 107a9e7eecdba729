package dev.plinth.e2e.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two nodes on one database with no bus between them, as if every hint were lost. */
class AttemptLimitsTest {
    private static final AtomicInteger ADDRESSES = new AtomicInteger();
    private static TestServer first;
    private static TestServer second;

    private final String email = Calls.newEmail();

    @BeforeAll
    static void start() {
        first = node().start();
        second = node().with("DATABASE_URL", first.databaseUrl()).start();
    }

    @AfterAll
    static void stop() {
        first.close();
        second.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void fiveFailuresCloseAnEmailOnEveryNodeWhetherOrNotItHasAnAccount(boolean exists) {
        if (exists) {
            Calls.register(fromNewAddress(first), email).expect(201);
        }
        assertThat(Calls.atOnce(12, _ -> Calls.login(fromNewAddress(first), email, "wrong")))
                .filteredOn(response -> response.status() != 429)
                .extracting(Response::status)
                .containsExactly(401, 401, 401, 401, 401);
        Response refused =
                Calls.login(fromNewAddress(second), email, TestServer.PASSWORD).expectError(429, "RATE_LIMITED");
        assertThat(refused.at("/details/retry_after").asInt()).isBetween(3_000, 3_600);
        assertThat(refused.header("retry-after"))
                .contains(refused.at("/details/retry_after").asText());
    }

    @Test
    void aStrangerCannotLockTheOwnerOut() {
        Client home = fromNewAddress(first);
        Calls.register(home, email).expect(201);
        fail(5, fromNewAddress(second));
        Calls.login(fromNewAddress(first), email, TestServer.PASSWORD).expect(429);
        fail(4, home);
        Calls.login(home, email, TestServer.PASSWORD).expect(200);
        fail(5, home);
        Calls.login(home, email, TestServer.PASSWORD).expect(429);
    }

    @Test
    void rightPasswordsAreNeverLimited() {
        Calls.register(fromNewAddress(first), email).expect(201);
        Client office = fromNewAddress(first);
        assertThat(Calls.atOnce(12, _ -> Calls.login(office, email, TestServer.PASSWORD)))
                .extracting(Response::status)
                .containsOnly(200);
    }

    @Test
    void oneNetworkCannotTryManyEmailsByChangingWhatItMay() {
        IntFunction<Client> sameNetwork = index -> first.anonymous()
                .withHeader("X-Forwarded-For", "198.51.100." + index + ", 2001:db8:0:1::" + index + ", 10.1.2.3");
        IntStream.range(0, 8)
                .forEach(index -> Calls.login(sameNetwork.apply(index), Calls.newEmail(), "wrong")
                        .expect(401));
        Calls.login(sameNetwork.apply(9), email, "wrong").expect(429);
        Calls.login(fromNewAddress(first), email, "wrong").expect(401);
    }

    @Test
    void probingForTakenEmailsIsLimited() {
        Client prober = fromNewAddress(first);
        IntStream.range(0, 8)
                .forEach(_ -> Calls.register(prober, TestServer.ADMIN_EMAIL).expect(409));
        Calls.register(prober, email).expect(429);
    }

    @Test
    void changesReachANodeThatHearsNoHint() {
        List<User> users = Stream.generate(first::newUser).limit(4).toList();
        List<Client> there = users.stream()
                .map(user -> second.anonymous().withToken(user.token()))
                .toList();
        there.forEach(client -> client.get("/api/auth/tokens").expect(200));

        users.get(0).client().send("POST", "/api/auth/logout").expect(204);
        first.admin()
                .patch(Calls.USERS + "/" + users.get(1).id(), Map.of("password", "another password"))
                .ok();
        first.admin().delete(Calls.USERS + "/" + users.get(2).id()).ok();
        first.admin()
                .patch(Calls.USERS + "/" + users.get(3).id(), Map.of("isAdmin", true))
                .ok();

        there.subList(0, 3)
                .forEach(client ->
                        Eventually.passes(() -> client.get("/api/auth/tokens").expect(401)));
        Eventually.passes(() -> there.get(3).get("/api/admin/audit").expect(200));
    }

    private void fail(int times, Client client) {
        IntStream.range(0, times)
                .forEach(_ -> Calls.login(client, email, "wrong").expect(401));
    }

    private static Client fromNewAddress(TestServer node) {
        return node.anonymous().withHeader("X-Forwarded-For", "203.0.113." + ADDRESSES.incrementAndGet() + ":4711");
    }

    private static TestServer node() {
        return TestServer.create()
                .with("JWT_SECRET", "one secret for both nodes, of 32 bytes")
                .with("TRUSTED_PROXIES", "127.0.0.1, 10.0.0.0/8")
                .with("AUTH_RATE_LIMIT_PER_DAY", "7")
                .with("AUTH_RATE_LIMIT_PER_ADDRESS", "8");
    }
}
