package dev.plinth.functions.workflow;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.jobs.TasksContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.time.Deadline;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.functions.script.Invocation.HostFunction;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The server's side of {@code steps.js}, for one replay of one run. Each function answers with how its step stands. */
final class StepFunctions {
    private static final int MOST_LEASE_MS = 86_400_000;

    private final Bus bus;
    private final JobSettings settings;
    private final WorkflowRun run;
    private final StepJournal journal;
    private final UnaryOperator<String> mask;
    private final Deadline lastBegin;
    private final Map<String, Attempt> attempts = new LinkedHashMap<>();
    private @Nullable Instant wakeAt;
    private @Nullable PlinthException outage;

    private record Attempt(int number, StepRetries retries) {}

    private record Signal(long id, @Nullable JsonNode payload, Instant createdAt) {}

    StepFunctions(Bus bus, JobSettings settings, WorkflowRun run, StepJournal journal, UnaryOperator<String> mask) {
        this.bus = bus;
        this.settings = settings;
        this.run = run;
        this.journal = journal;
        this.mask = mask;
        this.lastBegin = Deadline.in(Duration.ofMillis(run.timeoutMs()));
    }

    Map<String, HostFunction> all() {
        return Map.of(
                "journal.pass", _ -> NullNode.getInstance(),
                "journal.begin", guarded((name, given) -> begin(name, options(given.path(1), StepRetries.KEYS))),
                "journal.complete", guarded((name, given) -> complete(name, given.path(1))),
                "journal.fail",
                        guarded((name, given) ->
                                fail(name, mask.apply(given.path(1).asText()))),
                "journal.sleep", guarded((name, given) -> sleep(name, given.path(1))),
                "journal.waitFor",
                        guarded((name, given) -> waitFor(name, given.path(1).asText(), given.path(2))),
                "journal.task", guarded((name, given) -> task(name, given.path(1), given.path(2))));
    }

    /** When the run can go on by the clock; null when only a signal or a worker can move it. */
    @Nullable
    Instant wakeAt() {
        return journal.isInterrupted() ? bus.clock().instant() : wakeAt;
    }

    /** After this, a step that fails in this replay uses up no attempt, since the outage may be the cause. */
    void noteOutage(PlinthException met) {
        outage = met;
    }

    boolean metOutage() {
        return outage != null;
    }

    /** Throws the outage that interrupted this replay, if one did, so that the next replay comes after a pause. */
    void throwIfCutShort() {
        if (outage != null && journal.isInterrupted()) {
            throw outage;
        }
    }

    /** Counts a failure of the whole script against the steps that were running. Gives whether there were any. */
    boolean failRunning(String error) {
        List<String> running = List.copyOf(attempts.keySet());
        running.forEach(name -> fail(name, error));
        return !running.isEmpty();
    }

    /** A script must not take an outage for a step's failure, so it is told to wait, and the run is replayed. */
    private HostFunction guarded(BiFunction<String, ArrayNode, JsonNode> function) {
        return arguments -> {
            try {
                return journal.isInterrupted()
                        ? waiting()
                        : function.apply(arguments.path(0).asText(), arguments);
            } catch (PlinthException failure) {
                if (failure.code().status() < 500) {
                    throw failure;
                }
                journal.interrupt();
                return waiting();
            }
        };
    }

    /** A step that would begin late in the replay waits for the next, so that each has the whole timeout. */
    private JsonNode begin(String name, Form options) {
        Optional<WorkflowStep> known = journal.find(name, WorkflowStep.Type.STEP);
        if (known.isPresent() && !isReady(known.get())) {
            return answer(known);
        }
        if (lastBegin.hasPassed()) {
            wakeAt = bus.clock().instant();
            return waiting();
        }
        Attempt attempt = new Attempt(known.map(WorkflowStep::attempts).orElse(0) + 1, StepRetries.read(options));
        attempts.put(name, attempt);
        return JobStatus.RUNNING.values(null).put("attempt", attempt.number());
    }

    private JsonNode complete(String name, JsonNode result) {
        return end(name, WorkflowStep.succeeded(WorkflowRun.bounded("The step's result", result)));
    }

    private JsonNode fail(String name, String error) {
        if (outage != null) {
            journal.interrupt();
            return waiting();
        }
        Attempt attempt = requireNonNull(attempts.get(name));
        return end(
                name,
                attempt.retries()
                        .failed(attempt.number(), error, settings, bus.clock().instant()));
    }

    private JsonNode end(String name, ObjectNode values) {
        int number = requireNonNull(attempts.get(name)).number();
        Optional<WorkflowStep> recorded = journal.record(name, WorkflowStep.Type.STEP, values.put("attempts", number));
        attempts.remove(name);
        return answer(recorded);
    }

    private JsonNode sleep(String name, JsonNode time) {
        Optional<WorkflowStep> step = journal.find(name, WorkflowStep.Type.SLEEP)
                .or(() -> journal.record(name, WorkflowStep.Type.SLEEP, waitingFor(TimeSpans.read("time", time))));
        return answer(
                step.filter(this::isReady).isPresent()
                        ? journal.record(name, WorkflowStep.Type.SLEEP, WorkflowStep.succeeded(NullNode.getInstance()))
                        : step);
    }

    /**
     * Takes the oldest signal of the name, even one that came before the wait began. A timeout gives null, so in a wait
     * that can time out, a signal with no payload gives true.
     */
    private JsonNode waitFor(String name, String signal, JsonNode options) {
        Optional<WorkflowStep> known = journal.find(name, WorkflowStep.Type.SIGNAL);
        if (known.filter(WorkflowStep::hasEnded).isPresent()) {
            return answer(known);
        }
        Optional<Signal> oldest = new SystemRecords<>(bus, WorkflowRun.SIGNALS, Signal.class, Selection.DEFAULT)
                .first(Filter.and(WorkflowRun.partsOf(run.id()), Filter.where("name", Operator.EQUAL, signal)))
                .filter(sent -> known.map(WorkflowStep::readyAt)
                        .map(sent.createdAt()::isBefore)
                        .orElse(true));
        if (oldest.isPresent()) {
            JsonNode payload = requireNonNullElse(oldest.get().payload(), NullNode.getInstance());
            return answer(journal.record(
                    name,
                    WorkflowStep.Type.SIGNAL,
                    WorkflowStep.succeeded(
                            payload.isNull() && options.hasNonNull("timeout") ? BooleanNode.TRUE : payload),
                    new Write.Delete(
                            WorkflowRun.SIGNALS, Long.toString(oldest.get().id()), null)));
        }
        if (known.filter(this::isReady).isPresent()) {
            return answer(
                    journal.record(name, WorkflowStep.Type.SIGNAL, WorkflowStep.succeeded(NullNode.getInstance())));
        }
        ObjectNode waiting = options(options, List.of("timeout"))
                .value("timeout")
                .map(timeout -> waitingFor(TimeSpans.read("timeout", timeout)))
                .orElseGet(StepFunctions::waiting);
        return answer(known.or(() -> journal.record(name, WorkflowStep.Type.SIGNAL, waiting)));
    }

    private JsonNode task(String name, JsonNode input, JsonNode given) {
        Optional<WorkflowStep> known = journal.find(name, WorkflowStep.Type.TASK);
        if (known.isPresent()) {
            return answer(known);
        }
        Form options = options(given, List.of("queue", "retries", "retryDelay", "leaseMs"));
        String queue = options.name("queue");
        WorkflowStep.Task task = new WorkflowStep.Task(
                run.workflow(),
                WorkflowRun.bounded("The task's input", input),
                StepRetries.read(options),
                options.integer("leaseMs", 30_000, 100, MOST_LEASE_MS));
        Optional<WorkflowStep> queued = journal.record(
                name,
                WorkflowStep.Type.TASK,
                waitingFor(Duration.ZERO).put("queue", queue).set("task", Json.tree(task)));
        bus.publish(TasksContract.QUEUED, new TasksContract.Queued(queue));
        return answer(queued);
    }

    /** Also notes when a step that waits for the clock needs the run's next replay. */
    private JsonNode answer(Optional<WorkflowStep> step) {
        step.filter(found -> found.type() != WorkflowStep.Type.TASK)
                .map(WorkflowStep::readyAt)
                .filter(time -> wakeAt == null || time.isBefore(wakeAt))
                .ifPresent(time -> wakeAt = time);
        return step.map(WorkflowStep::answer).orElseGet(StepFunctions::waiting);
    }

    private boolean isReady(WorkflowStep step) {
        return step.readyAt() != null && !step.readyAt().isAfter(bus.clock().instant());
    }

    private static ObjectNode waiting() {
        return JobStatus.WAITING.values(null);
    }

    private ObjectNode waitingFor(Duration time) {
        return waiting()
                .put(WorkflowStep.READY_AT, bus.clock().instant().plus(time).toString());
    }

    private static Form options(JsonNode given, List<String> known) {
        if (given instanceof ObjectNode options) {
            return new Form(options).allowing(known);
        }
        throw Form.mistake("options", "must be an object");
    }
}
