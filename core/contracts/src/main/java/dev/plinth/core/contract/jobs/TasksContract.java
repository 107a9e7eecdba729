package dev.plinth.core.contract.jobs;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The workflow steps that are given to outside workers. Every request is an admin's. */
public final class TasksContract {
    /** Leases tasks that are ready, oldest first; none when there are none. */
    public static final Endpoint<Take, Tasks> TAKE = Endpoint.of("functions.tasks.take", Take.class, Tasks.class);

    /** Refuses with {@code CONFLICT} when the lease has passed to another worker, or the run has ended. */
    public static final Endpoint<Report, Nothing> REPORT =
            Endpoint.of("functions.tasks.report", Report.class, Nothing.class);

    /** Published when a queue has a new task. */
    public static final Topic<Queued> QUEUED = new Topic<>("functions.tasks.queued", Queued.class);

    private TasksContract() {}

    public record Take(Caller caller, List<String> queues, int most) {}

    /** @param nextAt when a retry or the end of a lease next makes a task ready, if one will */
    public record Tasks(List<Task> tasks, @Nullable Instant nextAt) {}

    /** @param lease names this attempt in the worker's reports */
    public record Task(
            String lease,
            int leaseMs,
            String queue,
            String workflow,
            String run,
            String step,
            int attempt,
            JsonNode input) {}

    /** @param value the result, or the error's text */
    public record Report(Caller caller, String lease, Progress progress, JsonNode value) {}

    public enum Progress {
        /** Renews the lease. */
        HEARTBEAT,
        COMPLETE,
        FAIL
    }

    public record Queued(String queue) {}
}
