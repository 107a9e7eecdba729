package dev.plinth.functions.workflow;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.jobs.TasksContract;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.time.Deadline;
import dev.plinth.core.value.Identifiers;
import dev.plinth.core.work.CompareAndSet;
import dev.plinth.functions.agenda.Agenda;
import dev.plinth.functions.agenda.Desk;
import dev.plinth.functions.agenda.JobSettings;
import dev.plinth.functions.agenda.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Hands steps to outside workers. Each attempt has a lease of its own, so a worker that has lost one can no longer
 * report on it, and each task has one result. Its methods block.
 */
final class TaskQueues {
    private static final Duration LONGEST_GRACE = Duration.ofSeconds(30);

    private final Bus bus;
    private final JobSettings settings;
    private final Agenda agenda;
    private final SystemRecords<Step> steps;

    /** When this node started, or its last outage ended. Null during one. */
    private volatile @Nullable Deadline servingSince = Deadline.now();

    TaskQueues(Bus bus, JobSettings settings, Agenda agenda) {
        this.bus = bus;
        this.settings = settings;
        this.agenda = agenda;
        this.steps = new SystemRecords<>(bus, Step.TABLE, Step.class, Step.FIELDS);
    }

    void serve(Desk desk) {
        desk.answer(TasksContract.TAKE, TasksContract.Take::caller, request -> notingOutages(() -> take(request)));
        desk.answer(TasksContract.REPORT, TasksContract.Report::caller, report -> notingOutages(() -> report(report)));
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
                Filter.where(Step.READY_AT, Operator.NOT_EQUAL, null));
        List<TasksContract.Task> taken = new ArrayList<>();
        List<Step> next =
                steps.withFirst("tasks", queued, SortKey.parse(Step.READY_AT), request.most(), first -> first);
        Deadline since = noteServing();
        for (Step step : next) {
            if (requireNonNull(step.readyAt()).isAfter(Instant.now())) {
                return new TasksContract.Tasks(taken, step.readyAt());
            }
            lease(step, requireNonNull(step.task()), since).ifPresent(taken::add);
        }
        return new TasksContract.Tasks(taken, next.isEmpty() ? null : Instant.now());
    }

    /**
     * Empty when another worker was quicker, or when the lease that ran out was the task's last attempt. A worker cannot
     * renew its lease during an outage, so after one it is first given time to report.
     */
    private Optional<TasksContract.Task> lease(Step step, Step.Task task, Deadline since) {
        Filter unchanged = Filter.and(
                Filter.where("id", Operator.EQUAL, step.id()),
                Filter.where(Step.READY_AT, Operator.EQUAL, step.readyAt()));
        Duration grace = since.plus(Collections.min(List.of(Duration.ofMillis(task.leaseMs()), LONGEST_GRACE)))
                .remaining();
        if (step.status() == Status.RUNNING && grace.isPositive()) {
            new CompareAndSet(
                            Step.TABLE,
                            unchanged,
                            Json.object()
                                    .put(
                                            Step.READY_AT,
                                            Instant.now().plus(grace).toString()))
                    .commit(bus);
            return Optional.empty();
        }
        if (step.attempts() > task.retries().retries()) {
            end(step, unchanged, task.retries().failed(step.attempts(), "The worker's lease ran out.", settings));
            return Optional.empty();
        }
        String lease = Identifiers.text();
        int attempt = step.attempts() + 1;
        ObjectNode leased = renewed(task)
                .put("status", Status.RUNNING.label())
                .put("attempts", attempt)
                .put("lease", lease);
        return new CompareAndSet(Step.TABLE, unchanged, leased).commit(bus)
                ? Optional.of(new TasksContract.Task(
                        lease,
                        task.leaseMs(),
                        requireNonNull(step.queue()),
                        task.workflow(),
                        step.runId(),
                        step.name(),
                        attempt,
                        task.input()))
                : Optional.empty();
    }

    private Nothing report(TasksContract.Report report) {
        Filter leased = Filter.where("lease", Operator.EQUAL, report.lease());
        if (!steps.first(leased).map(step -> report(step, leased, report)).orElse(false)) {
            throw ErrorCode.CONFLICT.because(
                    "The lease is over: the task has ended, was cancelled, or has passed to another worker.");
        }
        return Nothing.NOTHING;
    }

    private boolean report(Step step, Filter leased, TasksContract.Report report) {
        Step.Task task = requireNonNull(step.task());
        return switch (report.progress()) {
            case HEARTBEAT -> new CompareAndSet(Step.TABLE, leased, renewed(task)).commit(bus);
            case COMPLETE -> end(step, leased, Step.succeeded(Run.bounded("The result", report.value())));
            case FAIL ->
                end(
                        step,
                        leased,
                        task.retries().failed(step.attempts(), report.value().asText(), settings));
        };
    }

    /** Ends an attempt, and lets the run see how. */
    private boolean end(Step step, Filter expected, ObjectNode values) {
        Write stir = new Write.UpdateWhere(Run.TABLE, Run.isOpen(step.runId()), Agenda.stirred(), null);
        boolean ended = new CompareAndSet(Step.TABLE, expected, values.putNull("lease")).commit(bus, List.of(stir));
        agenda.wake();
        return ended;
    }

    private static ObjectNode renewed(Step.Task task) {
        return Json.object()
                .put(Step.READY_AT, Instant.now().plusMillis(task.leaseMs()).toString());
    }
}
