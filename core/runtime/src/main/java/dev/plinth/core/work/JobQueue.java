package dev.plinth.core.work;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A {@link WorkQueue} whose rows are long-lived jobs, such as a cron job or a workflow. Whenever a job is due it gets a
 * {@link JobRun} on one node, and that run says when the job is due again.
 *
 * <p>The table has the columns {@code id}, {@code dueAt}, {@code stirred}, {@code holder} and {@code heldUntil}.
 */
public final class JobQueue {
    /** Whether a wake was requested since the run began. If so, the run's end must not put the job off. */
    static final String WAKE_REQUESTED = "stirred";

    private static final Logger log = LoggerFactory.getLogger(JobQueue.class);
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(15);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(1);
    private static final Duration DRAIN_TIME = Duration.ofSeconds(5);

    private final Bus bus;
    private final WorkQueue queue;
    private final Duration leaseTerm;
    private final Topic<Nothing> dueHint;
    private final Dispatcher dispatcher;

    /**
     * @param name of its loop, in the metrics
     * @param leaseTerm how long a dead node's job waits before another node takes it over
     */
    public JobQueue(Bus bus, String name, String table, Duration leaseTerm, int mostAtOnce) {
        this.bus = bus;
        this.queue = WorkQueue.of(bus, table);
        this.leaseTerm = leaseTerm;
        this.dueHint = new Topic<>("functions.due." + table, Nothing.class);
        this.dispatcher = new Dispatcher(
                queue, new Dispatcher.Options(name, "id", mostAtOnce, POLL_INTERVAL, PAUSE_AFTER_FAILURE));
    }

    /** The values that make a job due now, or as soon as its present run ends. Call {@link #wake} after the commit. */
    public ObjectNode wakeRequested() {
        return Json.object()
                .put(Dispatcher.DUE_AT, bus.clock().instant().toString())
                .put(WAKE_REQUESTED, true);
    }

    /** The values that take a job off the queue. A run that is under way can then write nothing more. */
    public ObjectNode cancelled() {
        return queue.unheld().putNull(Dispatcher.DUE_AT);
    }

    /** @param work must end the run that it is given. If it throws, the job gets another run a second later */
    public Future<?> start(Consumer<JobRun> work) {
        return bus.listen(dueHint, _ -> dispatcher.wake()).onSuccess(_ -> dispatcher.start(id -> claim(id, work)));
    }

    /** Runs that are under way get some time to end. The others are taken over when their leases expire. */
    public Future<?> stop() {
        return dispatcher
                .stop()
                .timeout(DRAIN_TIME.toMillis(), TimeUnit.MILLISECONDS)
                .otherwiseEmpty();
    }

    /** Tells every node that a job may be due. */
    public void wake() {
        bus.publish(dueHint, Nothing.NOTHING);
    }

    /** For a hint that every node hears for itself. */
    public void wakeThisNode() {
        dispatcher.wake();
    }

    private Optional<Runnable> claim(String id, Consumer<JobRun> work) {
        return queue.claim(
                        Filter.where("id", Operator.EQUAL, id),
                        Filter.where(
                                Dispatcher.DUE_AT,
                                Operator.LESS_OR_EQUAL,
                                bus.clock().instant()),
                        leaseTerm,
                        Json.object().put(WAKE_REQUESTED, false))
                .map(lease ->
                        () -> lease.renewedDuring(leaseTerm, () -> run(new JobRun(queue.table(), id, lease), work)));
    }

    private Nothing run(JobRun run, Consumer<JobRun> work) {
        try {
            work.accept(run);
            return Nothing.NOTHING;
        } catch (Throwable failure) {
            try {
                run.end(bus.clock().instant().plus(PAUSE_AFTER_FAILURE), Json.object(), List.of());
            } catch (PlinthException unreachable) {
                log.debug("The lease of a failed job is left to expire: {}", unreachable.getMessage());
            }
            throw failure;
        }
    }
}
