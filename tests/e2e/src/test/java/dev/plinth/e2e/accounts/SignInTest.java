package dev.plinth.e2e.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.BooleanNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignInTest {
    private final TestServer server = TestServer.shared();
    private final Client anonymous = server.anonymous();

    @Test
    void registersAndSignsInWhateverTheCaseOfTheEmail() {
        String email = Calls.newEmail();
        Response registered =
                Calls.register(anonymous, " " + email.toUpperCase(Locale.ROOT)).expect(201);
        assertThat(registered.json().fieldNames())
                .toIterable()
                .containsExactly("accessToken", "refreshToken", "expTime", "user");
        assertThat(registered.at("/expTime").asLong()).isGreaterThan(System.currentTimeMillis());
        assertThat(registered.header("cache-control")).contains("no-store");
        assertThat(registered.at("/user/email").asText()).isEqualTo(email);
        assertThat(registered.at("/user/isAdmin")).isEqualTo(BooleanNode.FALSE);

        String token = Calls.login(anonymous, email, TestServer.PASSWORD)
                .expect(200)
                .at("/accessToken")
                .asText();
        assertThat(anonymous.withHeader("Authorization", token).get("/api/me").ok())
                .isEqualTo(registered.at("/user"));
        Calls.register(anonymous, email).expectError(409, "UNIQUE_VIOLATION", "email");
    }

    @Test
    void oneOfManySimultaneousRegistrationsOfAnEmailWins() {
        String email = Calls.newEmail();
        assertThat(Calls.atOnce(6, _ -> Calls.register(anonymous, email)))
                .extracting(Response::status)
                .containsExactlyInAnyOrder(201, 409, 409, 409, 409, 409);
    }

    @Test
    void aFailedLoginTellsNothingOfWhetherTheAccountExists() {
        String message = Calls.login(anonymous, server.newUser().email(), "wrong")
                .expectError(401, "INVALID_CREDENTIALS")
                .at("/message")
                .asText();
        for (String email : List.of(Calls.newEmail(), "no email", "a\0b@example.com", "")) {
            Calls.login(anonymous, email, "wrong").expectError(401, "INVALID_CREDENTIALS", message);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        {"email":"a@example.com"}                                   | password
        {"email":["a@example.com"],"password":"long enough"}        | email
        {"email":"a@example.com","password":12345678}               | password
        {"email":"a@example.com","password":"short"}                | 8
        {"email":"nobody","password":"long enough"}                 | email
        {"email":"a<b@example.com>","password":"long enough"}       | email
        {"email":"a@example.com\\r\\nBcc","password":"long enough"} | email
        {"email":"a@example.com","password":"long enough","isAdmin":true} | isAdmin
        {"email":"a@example.com","password":"long enough","role":1}       | role
        {"email":"a@example.com","password":"long enough","emailVerified":true} | emailVerified
        []                                                          | object
        {"email":                                                   | Malformed
        """)
    void registrationRefusesBadInputByName(String body, String named) {
        assertThat(anonymous
                        .post("/api/auth/register", body)
                        .expect(400)
                        .at("/message")
                        .asText())
                .contains(named);
    }

    @Test
    void aPasswordThatLooksLikeAHashIsStillHashed() {
        String password = "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4";
        String email = Calls.newEmail();
        anonymous
                .post("/api/auth/register", Map.of("email", email, "password", password))
                .expect(201);
        Calls.login(anonymous, email, "password").expect(401);
        Calls.login(anonymous, email, password).expect(200);
    }

    @Test
    void aStaleTokenDoesNotBlockALogin() {
        User user = server.newUser();
        Calls.login(anonymous.withToken("stale"), user.email(), user.password()).expect(200);
    }

    @Test
    void noRouteGivesOutAHashOrAnInternalTable() {
        User user = server.newUser();
        Client admin = server.admin();
        for (Response response : List.of(
                user.client().get("/api/me"),
                user.client().get("/api/auth/sessions"),
                admin.get("/api/me"),
                admin.get(Calls.USERS + "/" + user.id()),
                admin.get("/api/user_definition", "fields", "*"),
                admin.patch(Calls.USERS + "/" + user.id(), Map.of("password", "chosen by an admin")))) {
            assertThat(response.expect(200).text()).doesNotContain("$argon2", "password");
        }
        admin.get(Calls.USERS, "fields", "password").expect(400);
        admin.get(Calls.USERS, "filter", "password ~ 'argon2'").expect(400);
        admin.get(Calls.USERS, "sort", "password").expect(400);
        for (String table : List.of("auth_session", "auth_api_token", "auth_identity", "auth_attempt", "auth_mark")) {
            admin.get("/api/" + table).expect(404);
        }
    }

    @Test
    void mailRoutesSayWhenThereIsNoMailServer() {
        anonymous
                .post("/api/auth/request-password-reset", Map.of("email", Calls.newEmail()))
                .expectError(400, "UNSUPPORTED", "SMTP_HOST");
    }
}
