package dev.plinth.auth.mail;

import dev.plinth.auth.attempt.AttemptCounter;
import dev.plinth.auth.attempt.AttemptLimits;
import dev.plinth.auth.attempt.KeyedLock;
import dev.plinth.auth.storage.AuthRecords;
import dev.plinth.auth.storage.Email;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends mail with a link, within limits that keep a stranger from flooding a mailbox. The sending comes after the
 * answer, so that neither its time nor its failure tells whether an account exists.
 */
public final class LinkMail {
    private static final Logger log = LoggerFactory.getLogger(LinkMail.class);
    private static final int MOST_UNDER_WAY = 200;

    private final @Nullable Mailer mailer;
    private final AuthRecords records;
    private final AttemptCounter attempts;
    private final AttemptLimits limits;
    private final Procedures deliveries;
    private final KeyedLock lock = new KeyedLock(8);

    /** @param mailer absent when no mail server is set */
    public LinkMail(Bus bus, @Nullable Mailer mailer, AttemptLimits limits) {
        this.mailer = mailer;
        this.records = new AuthRecords(bus);
        this.attempts = new AttemptCounter(records);
        this.limits = limits;
        this.deliveries = new Procedures(bus.vertx(), "mail deliveries", MOST_UNDER_WAY);
    }

    public boolean isAvailable() {
        return mailer != null;
    }

    /** @param kind what the mail is for; each kind has limits of its own */
    public void send(String kind, Email to, Client client, Function<Mailer, Future<?>> delivery) {
        Mailer available = mailer;
        if (available == null) {
            throw ErrorCode.UNSUPPORTED.because(
                    "This server sends no mail, which " + kind + " needs. Its operator can set SMTP_HOST.");
        }
        List<AttemptCounter.Bucket> buckets = List.of(limits.ofEmail(kind, to), limits.ofNetwork(kind, client));
        lock.withLock(to.value(), () -> {
            attempts.requireRoom(buckets, kind + " mails were asked for");
            records.write(attempts.count(buckets));
            return Nothing.NOTHING;
        });
        deliveries
                .run(() -> delivery.apply(available).await())
                .onFailure(failure -> log.error("Could not send the {} mail: {}", kind, failure.toString()));
    }
}
