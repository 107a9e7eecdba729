package dev.plinth.functions.workflow;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.jobs.TasksContract;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.time.Deadline;
import dev.plinth.core.work.JobQueue;
import dev.plinth.core.work.Lease;
import dev.plinth.core.work.WorkQueue;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.JobSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Hands steps to outside workers, through a {@link WorkQueue} whose leases those workers renew.
 * Each attempt has a lease of its own, so a worker that has lost one can no longer
 * report on it, and each task has one result. Its methods block.
 */
final class TaskQueues {
    private static final Duration LONGEST_GRACE = Duration.ofSeconds(30);

    private final Bus bus;
    private final JobSettings settings;
    private final JobQueue workflows;
    private final WorkQueue queue;
    private final SystemRecords<WorkflowStep> steps;

    /** When this node started, or its last outage ended. Null during one. */
    private volatile @Nullable Deadline servingSince = Deadline.now();

    TaskQueues(Bus bus, JobSettings settings, JobQueue workflows) {
        this.bus = bus;
        this.settings = settings;
        this.workflows = workflows;
        this.queue = new WorkQueue(bus, WorkflowStep.TABLE, WorkflowStep.LEASE, WorkflowStep.READY_AT);
        this.steps = new SystemRecords<>(bus, WorkflowStep.TABLE, WorkflowStep.class, WorkflowStep.FIELDS);
    }

    void serve(AdminEndpoints endpoints) {
        endpoints.answer(TasksContract.TAKE, TasksContract.Take::caller, request -> notingOutages(() -> take(request)));
        endpoints.answer(
                TasksContract.REPORT, TasksContract.Report::caller, report -> notingOutages(() -> report(report)));
    }

    private <T> T notingOutages(Supplier<T> work) {
        try {
            return work.get();
        } catch (PlinthException failure) {
            if (failure.status() > ErrorCode.INTERNAL.status()) {
                servingSince = null;
            }
            throw failure;
        }
    }

    private Deadline noteServing() {
        Deadline since = requireNonNullElseGet(servingSince, Deadline::now);
        servingSince = since;
        return since;
    }

    private TasksContract.Tasks take(TasksContract.Take request) {
        Filter queued = Filter.and(
                Filter.where("queue", Operator.IN, request.queues()),
                Filter.where(WorkflowStep.READY_AT, Operator.NOT_EQUAL, null));
        List<TasksContract.Task> taken = new ArrayList<>();
        List<WorkflowStep> next =
                steps.withFirst("tasks", queued, SortKey.parse(WorkflowStep.READY_AT), request.most(), first -> first);
        Deadline since = noteServing();
        for (WorkflowStep step : next) {
            if (requireNonNull(step.readyAt()).isAfter(bus.clock().instant())) {
                return new TasksContract.Tasks(taken, step.readyAt());
            }
            claim(step, requireNonNull(step.task()), since).ifPresent(taken::add);
        }
        return new TasksContract.Tasks(
                taken, next.isEmpty() ? null : bus.clock().instant());
    }

    /**
     * Empty when another worker was quicker, or when the lease that ran out was the task's last attempt. A worker cannot
     * renew its lease during an outage, so after one it is first given time to report.
     */
    private Optional<TasksContract.Task> claim(WorkflowStep step, WorkflowStep.Task task, Deadline since) {
        Filter row = Filter.where("id", Operator.EQUAL, step.id());
        Filter unchanged = Filter.where(WorkflowStep.READY_AT, Operator.EQUAL, step.readyAt());
        Duration term = Duration.ofMillis(task.leaseMs());
        if (step.lease() != null) {
            Lease expired = queue.lease(step.lease()).narrowedTo(Filter.and(row, unchanged));
            Duration grace =
                    since.plus(Collections.min(List.of(term, LONGEST_GRACE))).remaining();
            if (grace.isPositive()) {
                expired.renew(grace);
                return Optional.empty();
            }
            if (step.attempts() > task.retries().retries()) {
                fail(step, expired, "The worker's lease ran out.");
                return Optional.empty();
            }
        }
        int attempt = step.attempts() + 1;
        ObjectNode running =
                Json.object().put("status", JobStatus.RUNNING.label()).put("attempts", attempt);
        return queue.claim(row, unchanged, term, running)
                .map(lease -> new TasksContract.Task(
                        lease.token(),
                        task.leaseMs(),
                        requireNonNull(step.queue()),
                        task.workflow(),
                        step.runId(),
                        step.name(),
                        attempt,
                        task.input()));
    }

    private Nothing report(TasksContract.Report report) {
        Lease lease = queue.lease(report.lease());
        if (!steps.first(lease.rows()).map(step -> report(step, lease, report)).orElse(false)) {
            throw ErrorCode.CONFLICT.because(
                    "The lease is over: the task has ended, was cancelled, or has passed to another worker.");
        }
        return Nothing.NOTHING;
    }

    private boolean report(WorkflowStep step, Lease lease, TasksContract.Report report) {
        return switch (report.progress()) {
            case HEARTBEAT ->
                lease.renew(Duration.ofMillis(requireNonNull(step.task()).leaseMs()));
            case COMPLETE ->
                end(step, lease, WorkflowStep.succeeded(WorkflowRun.bounded("The result", report.value())));
            case FAIL -> fail(step, lease, report.value().asText());
        };
    }

    private boolean fail(WorkflowStep step, Lease lease, String error) {
        return end(
                step,
                lease,
                requireNonNull(step.task())
                        .retries()
                        .failed(step.attempts(), error, settings, bus.clock().instant()));
    }

    /** Ends an attempt, and wakes the workflow to see its outcome. */
    private boolean end(WorkflowStep step, Lease lease, ObjectNode values) {
        Write wake = new Write.UpdateWhere(
                WorkflowRun.TABLE, WorkflowRun.isOpen(step.runId()), workflows.wakeRequested(), null);
        boolean ended = lease.release(values, List.of(wake));
        workflows.wake();
        return ended;
    }
}
