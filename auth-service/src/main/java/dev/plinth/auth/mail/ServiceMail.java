package dev.plinth.auth.mail;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.auth.storage.Email;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.MailContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import io.vertx.ext.mail.SMTPException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Answers {@link MailContract}. Nothing here blocks. */
public final class ServiceMail {
    private static final int MOST_RECIPIENTS = 50;
    private static final int LONGEST_SUBJECT = 500;
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");
    private static final Duration LONGEST_TRY = Duration.ofMinutes(2);

    private final @Nullable Mailer mailer;

    /** @param mailer absent when no mail server is set */
    public ServiceMail(@Nullable Mailer mailer) {
        this.mailer = mailer;
    }

    public Future<?> serve(Bus bus) {
        return Future.all(
                bus.serve(MailContract.CHECK, mail -> {
                    check(mail);
                    return Future.succeededFuture(Nothing.NOTHING);
                }),
                bus.serve(MailContract.SEND, this::send));
    }

    private Future<MailContract.Attempt> send(MailContract.Outgoing outgoing) {
        return check(outgoing.mail())
                .send(outgoing)
                .timeout(LONGEST_TRY.toMillis(), TimeUnit.MILLISECONDS)
                .map(new MailContract.Attempt(null, false))
                .otherwise(failure -> new MailContract.Attempt(
                        Objects.requireNonNullElseGet(failure.getMessage(), failure::toString), isPermanent(failure)));
    }

    private Mailer check(MailContract.Mail mail) {
        if (mailer == null) {
            throw ErrorCode.UNSUPPORTED.because(
                    "This server sends no mail. Its operator can set SMTP_HOST and MAIL_FROM.");
        }
        if (mail.to().isEmpty() || mail.to().size() > MOST_RECIPIENTS) {
            throw Form.mistake("to", "must have 1 to " + MOST_RECIPIENTS + " addresses");
        }
        for (String address : mail.to()) {
            if (!address.equals(address.strip()) || Email.parse(address).isEmpty()) {
                throw Form.mistake(
                        "to",
                        "must be an email address, such as name@example.com, but is "
                                + Json.excerpt(TextNode.valueOf(address)));
            }
        }
        if (mail.subject().length() > LONGEST_SUBJECT
                || CONTROL.matcher(mail.subject()).find()) {
            throw Form.mistake("subject", "must be one line of at most " + LONGEST_SUBJECT + " characters");
        }
        return mailer;
    }

    /** The codes from 530 to 539 are about Plinth's own login, which the operator can still correct. */
    private static boolean isPermanent(Throwable failure) {
        return failure instanceof SMTPException refusal && refusal.isPermanent() && refusal.getReplyCode() / 10 != 53;
    }
}
