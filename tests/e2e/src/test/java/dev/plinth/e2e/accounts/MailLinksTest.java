package dev.plinth.e2e.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MailLinksTest {
    private static final String RESET = "reset-password";
    private static final String VERIFY = "verify-email";
    private static final String SECRET = "the secret that signs links, of 32 bytes or more";
    private static GreenMail smtp;
    private static TestServer server;

    private final Client anonymous = server.anonymous();
    private final User user = server.newUser();

    @BeforeAll
    static void start() {
        smtp = new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_SMTP).dynamicPort());
        smtp.start();
        smtp.setUser("plinth@example.com", "plinth", "the mail password");
        server = TestServer.create()
                .with("JWT_SECRET", SECRET)
                .with("SMTP_HOST", "127.0.0.1")
                .with("SMTP_PORT", Integer.toString(smtp.getSmtp().getPort()))
                .with("SMTP_SECURITY", "none")
                .with("SMTP_USERNAME", "plinth")
                .with("SMTP_PASSWORD", "the mail password")
                .with("MAIL_FROM", "Shop <shop@example.com>")
                .with("PUBLIC_URL", "https://api.example.com/")
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
        smtp.stop();
    }

    @Test
    void aResetLinkWorksOnceAndShutsEveryOtherWayIn() {
        Client script = Calls.withNewApiToken(user);
        script.get("/api/me").expect(200);
        requestReset(user.email()).expect(204);
        String token = mailedToken(user.email(), RESET);
        anonymous.withToken(token).get("/api/me").expect(401);
        reset(token, "short").expect(400);

        assertThat(Calls.atOnce(3, _ -> reset(token, "another password")))
                .extracting(Response::status)
                .containsExactlyInAnyOrder(204, 401, 401);

        user.client().get("/api/me").expect(401);
        script.get("/api/me").expect(401);
        Calls.login(anonymous, user.email(), user.password()).expect(401);
        assertThat(Calls.login(anonymous, user.email(), "another password")
                        .at("/user/emailVerified")
                        .asBoolean())
                .isTrue();
    }

    @Test
    void linksOutliveARotationOfTheSecret() {
        requestReset(user.email()).expect(204);
        String verification = mailedToken(user.email(), VERIFY);
        String reset = mailedToken(user.email(), RESET);

        server.with("JWT_SECRET", SECRET + ", renewed")
                .with("JWT_SECRET_PREVIOUS", SECRET)
                .restart();

        verify(verification).expect(204);
        assertThat(verified()).isTrue();
        reset(reset, "another password").expect(204);
        Calls.login(anonymous, user.email(), "another password").expect(200);
    }

    @Test
    void aResetLetsInAnOwnerWhoLockedThemselfOut() {
        Calls.atOnce(5, _ -> Calls.login(anonymous, user.email(), "forgotten"));
        Calls.login(anonymous, user.email(), user.password()).expect(429);
        requestReset(user.email());
        reset(mailedToken(user.email(), RESET), "another password").expect(204);
        Calls.login(anonymous, user.email(), "another password").expect(200);
    }

    @Test
    void resetRequestsAreAnsweredAndLimitedAlikeWithOrWithoutAnAccount() {
        String unknown = Calls.newEmail();
        for (String email : List.of(unknown, user.email())) {
            assertThat(Calls.atOnce(6, _ -> requestReset(email)))
                    .extracting(Response::status)
                    .containsExactlyInAnyOrder(204, 204, 204, 204, 204, 429);
        }
        Eventually.passes(() -> assertThat(tokens(user.email(), RESET)).hasSize(5));
        assertThat(tokens(unknown, RESET)).isEmpty();
    }

    @Test
    void registeringMailsALinkThatVerifies() {
        String token = mailedToken(user.email(), VERIFY);
        reset(token, "another password").expect(401);
        user.client().send("POST", "/api/auth/request-verification").expect(204);
        Eventually.passes(() -> assertThat(tokens(user.email(), VERIFY)).hasSize(2));
        assertThat(verified()).isFalse();
        verify(token).expect(204);
        assertThat(verified()).isTrue();
    }

    @Test
    void aNewEmailIsUnverifiedAndVoidsTheLinksSentToTheOldOne() {
        String oldVerification = mailedToken(user.email(), VERIFY);
        verify(oldVerification).expect(204);
        requestReset(user.email());
        String oldReset = mailedToken(user.email(), RESET);
        String email = Calls.newEmail();
        user.client()
                .patch("/api/me", Map.of("email", email, "currentPassword", user.password()))
                .expect(200);

        verify(oldVerification).expect(401);
        reset(oldReset, "another password").expect(401);
        assertThat(verified()).isFalse();
        verify(mailedToken(email, VERIFY)).expect(204);
        assertThat(verified()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {RESET, VERIFY})
    void theLinksLeadToPagesThatLoadNothingFromElsewhere(String page) {
        Response response = anonymous.get("/account/" + page).expect(200);
        assertThat(response.text()).contains("auth/" + page).doesNotContain("//");
        assertThat(response.header("content-security-policy").orElseThrow()).contains("frame-ancestors 'none'");
    }

    private boolean verified() {
        return user.client().get("/api/me").ok().path("emailVerified").asBoolean();
    }

    private Response requestReset(String email) {
        return anonymous
                .withHeader("X-Forwarded-Host", "other.example")
                .post("/api/auth/request-password-reset", Map.of("email", email));
    }

    private Response reset(String token, String password) {
        return anonymous.post("/api/auth/reset-password", Map.of("token", token, "password", password));
    }

    private Response verify(String token) {
        return anonymous.post("/api/auth/verify-email", Map.of("token", token));
    }

    private static String mailedToken(String to, String page) {
        Eventually.holds("the mail has come", () -> !tokens(to, page).isEmpty());
        return tokens(to, page).getFirst();
    }

    private static List<String> tokens(String to, String page) {
        Pattern link = Pattern.compile("https://api\\.example\\.com/account/" + page + "#token=(\\S+)");
        return Stream.of(smtp.getReceivedMessages())
                .flatMap(message -> link.matcher(textIfFor(to, message)).results())
                .map(match -> match.group(1))
                .toList();
    }

    private static String textIfFor(String to, MimeMessage message) {
        try {
            return message.getAllRecipients()[0].toString().equals(to)
                    ? message.getContent().toString()
                    : "";
        } catch (MessagingException | IOException unreadable) {
            throw new IllegalStateException(unreadable);
        }
    }
}
