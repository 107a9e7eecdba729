package dev.plinth.functions.mail;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.auth.MailContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.SealedJson;
import dev.plinth.core.work.JobQueue;
import dev.plinth.core.work.JobRun;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.functions.log.ScriptLog;
import dev.plinth.functions.script.ScriptRunner;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the mail that scripts have queued, at least once, through the auth service. */
public final class MailQueue {
    /** With the usual delays, they last about a day. */
    private static final int MOST_TRIES = 35;

    private static final Logger log = LoggerFactory.getLogger(MailQueue.class);
    private static final int MAILS_AT_ONCE = 4;
    private static final Duration PAUSE_AFTER_OUTAGE = Duration.ofSeconds(5);

    private final Bus bus;
    private final ScriptLog scriptLog;
    private final ScriptRunner scripts;
    private final FieldCipher cipher;
    private final Backoff retry;
    private final JobQueue queue;
    private final SystemRecords<Waiting> rows;

    /** @param sealed a {@link QueuedMail} */
    private record Waiting(String sealed, int failures) {}

    public MailQueue(Bus bus, Settings settings, ScriptLog scriptLog, ScriptRunner scripts) {
        JobSettings jobs = JobSettings.from(settings);
        this.bus = bus;
        this.scriptLog = scriptLog;
        this.scripts = scripts;
        this.cipher = FieldCipher.from(settings);
        this.retry = JobSettings.backoff(jobs.retryDelay());
        this.queue = new JobQueue(bus, "mail", MailContract.TABLE, jobs.lease(), MAILS_AT_ONCE);
        this.rows = new SystemRecords<>(bus, MailContract.TABLE, Waiting.class, Selection.DEFAULT);
    }

    public Future<?> start() {
        return bus.listen(RecordsContract.SYSTEM_TABLES_WRITTEN, written -> {
                    if (written.tables().contains(MailContract.TABLE)) {
                        queue.wakeThisNode();
                    }
                })
                .compose(_ -> queue.start(run ->
                        rows.first(Filter.where("id", Operator.EQUAL, run.id())).ifPresent(row -> take(run, row))));
    }

    public Future<?> stop() {
        return queue.stop();
    }

    private void take(JobRun run, Waiting row) {
        QueuedMail queued;
        try {
            queued = SealedJson.open(cipher, row.sealed(), QueuedMail.class);
        } catch (PlinthException unreadable) {
            log.error("A script's mail is given up. {}", unreadable.getMessage());
            run.discard();
            return;
        }
        send(run.id(), queued.mail())
                .ifPresentOrElse(
                        attempt -> settle(run, queued, attempt, row.failures() + 1),
                        () -> run.end(bus.clock().instant().plus(PAUSE_AFTER_OUTAGE), Json.object(), List.of()));
    }

    /** Empty if Plinth itself is out of service, which uses up no try. */
    private Optional<MailContract.Attempt> send(String id, MailContract.Mail mail) {
        Worker.progress(MailContract.SEND.timeout());
        try {
            return Optional.of(bus.call(MailContract.SEND, new MailContract.Outgoing(id, mail))
                    .await());
        } catch (PlinthException failure) {
            if (failure.status() == ErrorCode.UNAVAILABLE.status()) {
                Worker.noteFailure(failure);
                return Optional.empty();
            }
            return Optional.of(new MailContract.Attempt(failure.getMessage(), false));
        }
    }

    private void settle(JobRun run, QueuedMail queued, MailContract.Attempt attempt, int tries) {
        if (attempt.failure() == null) {
            run.discard();
        } else if (attempt.permanent() || tries >= MOST_TRIES) {
            logFailure(
                    queued, "was given up after " + tries + (tries == 1 ? " try: " : " tries: ") + attempt.failure());
            run.discard();
        } else {
            if (tries == 1) {
                logFailure(queued, "could not be sent, and will be tried again: " + attempt.failure());
            }
            run.end(
                    bus.clock().instant().plus(retry.delay(tries)),
                    Json.object().put("failures", tries),
                    List.of());
        }
    }

    private void logFailure(QueuedMail queued, String outcome) {
        scriptLog.error(
                queued.sender(),
                scripts.mask("The mail to " + String.join(", ", queued.mail().to()) + " " + outcome));
    }
}
