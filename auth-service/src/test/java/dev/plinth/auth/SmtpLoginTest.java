package dev.plinth.auth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.auth.mail.MailSettings;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Vertx;
import io.vertx.core.parsetools.RecordParser;
import io.vertx.ext.mail.MailClient;
import io.vertx.ext.mail.MailMessage;
import io.vertx.junit5.VertxExtension;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class SmtpLoginTest {
    /** The server offers what Gmail does, and refuses every login, so that the client tries all that it would. */
    @Test
    void thePasswordIsNeverOfferedAsAToken(Vertx vertx) {
        List<String> mechanisms = new CopyOnWriteArrayList<>();
        int port = vertx.createNetServer()
                .connectHandler(socket -> {
                    RecordParser.newDelimited("\r\n", socket).handler(line -> {
                        String[] words = line.toString().split(" ", -1);
                        if (words[0].equals("AUTH")) {
                            mechanisms.add(words[1]);
                        }
                        socket.write(
                                words[0].equals("EHLO")
                                        ? "250-mail\r\n250 AUTH LOGIN PLAIN XOAUTH2 OAUTHBEARER\r\n"
                                        : "535 No\r\n");
                    });
                    socket.write("220 mail ESMTP\r\n");
                })
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        MailSettings settings = MailSettings.from(new Settings(Map.of(
                        "SMTP_HOST", "127.0.0.1",
                        "SMTP_PORT", Integer.toString(port),
                        "SMTP_SECURITY", "none",
                        "SMTP_USERNAME", "plinth",
                        "SMTP_PASSWORD", "the password",
                        "MAIL_FROM", "shop@example.com")))
                .orElseThrow();

        MailClient.create(vertx, settings.server())
                .sendMail(new MailMessage(settings.from(), "ann@example.com", "Hello", "Hello"))
                .otherwiseEmpty()
                .await();

        assertThat(mechanisms).containsExactlyInAnyOrder("LOGIN", "PLAIN");
    }
}
