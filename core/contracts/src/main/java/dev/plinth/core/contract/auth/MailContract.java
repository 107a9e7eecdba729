package dev.plinth.core.contract.auth;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Mail that another service wants sent. The auth service has the mail server's settings. */
public final class MailContract {
    /** The queue of scripts' mail, which the functions service works off. */
    public static final String TABLE = "plinth_mail";

    /** The column that holds a mail, as a {@code SealedJson}. */
    public static final String SEALED = "sealed";

    /** Refuses a mail that could never be sent: no mail server is set, or an address or the subject is bad. */
    public static final Endpoint<Mail, Nothing> CHECK = Endpoint.read("auth.mail.check", Mail.class, Nothing.class);

    /** Makes one try. It fails only if the try could not be made. */
    public static final Endpoint<Outgoing, Attempt> SEND =
            Endpoint.of("auth.mail.send", Outgoing.class, Attempt.class).waiting(Duration.ofMinutes(3));

    private MailContract() {}

    public record Mail(
            List<String> to,
            String subject,
            @Nullable String text,
            @Nullable String html) {}

    /** @param id the same in each try. The {@code Message-ID} is made of it, by which a mailbox can drop a repeat */
    public record Outgoing(String id, Mail mail) {}

    /**
     * @param failure null if the mail server has taken the mail
     * @param permanent whether the mail server has refused it for good
     */
    public record Attempt(@Nullable String failure, boolean permanent) {}
}
