package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import jakarta.mail.Multipart;
import jakarta.mail.internet.MimeMessage;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ScriptMailTest {
    private static final String MAIL_USER = "plinth@example.com";
    private static final String MAIL_PASSWORD = "the mail password";
    private static GreenMail smtp;
    private static TestServer server;
    private static String send;

    @BeforeAll
    static void start() {
        smtp = new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_SMTP).dynamicPort());
        smtp.start();
        server = TestServer.likeShared()
                .with("JOB_RETRY_DELAY", "50ms")
                .with("SMTP_HOST", "127.0.0.1")
                .with("SMTP_PORT", Integer.toString(smtp.getSmtp().getPort()))
                .with("SMTP_SECURITY", "none")
                .with("SMTP_USERNAME", "plinth")
                .with("SMTP_PASSWORD", MAIL_PASSWORD)
                .with("MAIL_FROM", "Shop <shop@example.com>")
                .start();
        send = new Workshop(server).route("await ctx.mail.send(ctx.body)");
    }

    @AfterAll
    static void stop() {
        server.close();
        smtp.stop();
    }

    @BeforeEach
    void emptyTheMailboxes() throws Exception {
        smtp.purgeEmailFromAllMailboxes();
        smtp.setUser(MAIL_USER, "plinth", MAIL_PASSWORD);
    }

    @Test
    void aMailArrivesAsItWasWritten() throws Exception {
        String subject = "Ihre Bestellung über 5 € " + "ist unterwegs ".repeat(10) + "!";
        send(Map.of(
                        "to",
                        List.of("Ann@example.com", "bob@example.com"),
                        "subject",
                        subject,
                        "text",
                        "Grüße\n.\nAnn",
                        "html",
                        "<p>Grüße</p>"))
                .ok();

        MimeMessage mail = delivered(2).getFirst();
        assertThat(mail.getHeader("From", ",")).contains("shop@example.com");
        assertThat(mail.getAllRecipients())
                .extracting(Object::toString)
                .containsExactly("Ann@example.com", "bob@example.com");
        assertThat(mail.getSubject()).isEqualTo(subject);
        Multipart parts = (Multipart) mail.getContent();
        assertThat(parts.getBodyPart(0).getContent().toString()).isEqualToNormalizingNewlines("Grüße\n.\nAnn");
        assertThat(parts.getBodyPart(1).getContent().toString().strip()).isEqualTo("<p>Grüße</p>");
    }

    @Test
    void aBodyCannotEndTheMailEarly() throws Exception {
        send(Map.of(
                        "to",
                        "ann@example.com",
                        "subject",
                        "Dots",
                        "text",
                        ".\r\none\r\n.\r\ntwo\r.\rthree\n.\nBcc: eve@example.com"))
                .ok();

        assertThat(delivered(1).getFirst().getContent().toString().lines())
                .containsExactly(".", "one", ".", "two", ".", "three", ".", "Bcc: eve@example.com");
    }

    @Test
    void aMailThatCouldNeverBeSentIsRefusedAtOnce() {
        for (Object to : List.of(
                "",
                "ann",
                "ann@example.com\r\nBcc: eve@example.com",
                "ann@example.com, eve@example.com",
                "ann@example.com> NOTIFY=NEVER",
                7,
                List.of(),
                List.of("ann@example.com", 7))) {
            send(Map.of("to", to, "subject", "Hello", "text", "Hello")).expectError(400, "INVALID_VALUE", "\"to\"");
        }
        for (String subject : List.of("", "Hello\r\nBcc: eve@example.com", "Hello\nthere", "x".repeat(501))) {
            send(Map.of("to", "ann@example.com", "subject", subject, "text", "Hello"))
                    .expectError(400, "INVALID_VALUE", "\"subject\"");
        }
        send(Map.of("to", "ann@example.com", "subject", "Hello")).expectError(400, "INVALID_VALUE", "\"html\"");
        send(Map.of("to", "ann@example.com", "subject", "Hello", "text", "Hello", "bcc", "eve@example.com"))
                .expectError(400, "UNKNOWN_FIELD", "bcc");
        new Workshop(server)
                .run("await ctx.mail.send({to: 'ann@example.com', subject: 'Hello', text: 'x'.repeat(2 ** 20 + 1)})")
                .expectError(400, "LIMIT_EXCEEDED", "1048576 bytes");
        new Workshop()
                .run("await ctx.mail.send({to: 'ann@example.com', subject: 'Hello', text: 'Hello'})")
                .expectError(400, "UNSUPPORTED", "SMTP_HOST");
        delivered(0);
    }

    @Test
    void onlyAWriteThatCommitsSendsItsMail() throws Exception {
        Workshop shop = new Workshop(server);
        shop.hook(
                "notes",
                "beforeCreate",
                "await ctx.mail.send({to: 'ann@example.com', subject: ctx.record.slug, text: 'New'})");

        shop.admin.post(NOTES, Map.of("title", "taken", "slug", "kept")).ok();
        shop.admin.post(NOTES, Map.of("title", "taken", "slug", "undone")).expectError(409, "UNIQUE_VIOLATION");
        shop.run("""
                await ctx.db.transaction(async () => {
                  await ctx.mail.send({to: "ann@example.com", subject: "undone", text: "New"});
                  ctx.fail(409, "Undone.");
                })""").expectError(409, "SCRIPT_REFUSED");

        assertThat(delivered(1).getFirst().getSubject()).isEqualTo("kept");
    }

    @Test
    void aMailWaitsEncryptedAndIsSentWhenTheServerTakesIt() throws Exception {
        smtp.setUser(MAIL_USER, "plinth", "another password");
        send(Map.of("to", "ann@example.com", "subject", "Patient", "text", "Hello"))
                .ok();
        Eventually.passes(
                () -> assertThat(server.admin().get("/api/functions/logs").text())
                        .contains("The mail to ann@example.com could not be sent, and will be tried again"));
        JsonNode waiting = server.stored().rows("plinth_mail").getFirst();
        assertThat(waiting.path("sealed").asText()).startsWith("v1:");

        smtp.setUser(MAIL_USER, "plinth", MAIL_PASSWORD);

        assertThat(delivered(1).getFirst().getMessageID())
                .contains(waiting.path("id").asText());
    }

    private static Response send(Map<String, ?> mail) {
        return server.admin().post(send, mail);
    }

    /** All that will ever arrive, since the queue is empty. */
    private static List<MimeMessage> delivered(int count) {
        Eventually.passes(() -> assertThat(server.stored().rows("plinth_mail")).isEmpty());
        assertThat(smtp.getReceivedMessages()).hasSize(count);
        return List.of(smtp.getReceivedMessages());
    }
}
