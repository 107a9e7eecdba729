package dev.plinth.auth.mail;

import dev.plinth.auth.storage.Email;
import dev.plinth.core.contract.auth.MailContract;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.ext.mail.MailClient;
import io.vertx.ext.mail.MailMessage;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Sends mail. The two mails with links are plain text, and their token is in a fragment, which no server logs. */
public final class Mailer {
    private final MailSettings settings;
    private final MailClient client;

    public Mailer(Vertx vertx, MailSettings settings) {
        this.settings = settings;
        this.client = MailClient.create(vertx, settings.server());
    }

    public Future<?> sendReset(Email to, String token, Duration lifetime) {
        return send(to, "Reset your password", """
                Someone asked to reset the password of your account. To choose a new one, open this link within %d minutes:

                %s#token=%s

                If it was not you, ignore this message. Your password stays as it is.
                """.formatted(lifetime.toMinutes(), settings.resetUrl(), token));
    }

    public Future<?> sendVerification(Email to, String token, Duration lifetime) {
        return send(
                to, "Verify your email address", """
                To confirm that this address belongs to your account, open this link within %d hours:

                %s#token=%s

                If you have no such account, ignore this message.
                """.formatted(lifetime.toHours(), settings.verificationUrl(), token));
    }

    Future<?> send(MailContract.Outgoing outgoing) {
        MailContract.Mail mail = outgoing.mail();
        return client.sendMail(new MailMessage()
                .setFrom(settings.from())
                .setTo(mail.to())
                .setSubject(mail.subject())
                .setText(withPlainLineBreaks(mail.text()))
                .setHtml(withPlainLineBreaks(mail.html()))
                .addHeader(
                        "Message-ID",
                        "<" + outgoing.id() + "@" + settings.server().getOwnHostname() + ">"));
    }

    /** Some mail servers take a lone carriage return for the end of a line, and so could be shown a false end of the mail. */
    private static @Nullable String withPlainLineBreaks(@Nullable String body) {
        return body == null ? null : body.replace("\r\n", "\n").replace('\r', '\n');
    }

    private Future<?> send(Email to, String subject, String text) {
        return client.sendMail(new MailMessage()
                .setFrom(settings.from())
                .setTo(to.value())
                .setSubject(subject)
                .setText(text));
    }
}
