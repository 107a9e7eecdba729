package dev.plinth.functions.workflow;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.TasksContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.time.Deadline;
import dev.plinth.functions.agenda.JobSettings;
import dev.plinth.functions.agenda.Status;
import dev.plinth.functions.script.HostFunction;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The server's side of {@code steps.js}, for one turn of one run. Each function answers with how its step stands. */
final class StepFunctions {
    private static final int MOST_LEASE_MS = 86_400_000;

    private final Bus bus;
    private final JobSettings settings;
    private final Run run;
    private final Journal journal;
    private final Deadline lastBegin;
    private final Map<String, Attempt> attempts = new LinkedHashMap<>();
    private @Nullable Instant wakeAt;
    private @Nullable PlinthException outage;

    private record Attempt(int number, Retries retries) {}

    private record Signal(long id, @Nullable JsonNode payload, Instant createdAt) {}

    StepFunctions(Bus bus, JobSettings settings, Run run, Journal journal) {
        this.bus = bus;
        this.settings = settings;
        this.run = run;
        this.journal = journal;
        this.lastBegin = Deadline.in(Duration.ofMillis(run.timeoutMs()));
    }

    Map<String, HostFunction> all() {
        return Map.of(
                "journal.pass", _ -> NullNode.getInstance(),
                "journal.begin", guarded((name, given) -> begin(name, options(given.path(1), Retries.KEYS))),
                "journal.complete", guarded((name, given) -> complete(name, given.path(1))),
                "journal.fail",
                        guarded((name, given) -> fail(name, given.path(1).asText())),
                "journal.sleep", guarded((name, given) -> sleep(name, given.path(1))),
                "journal.waitFor",
                        guarded((name, given) -> waitFor(name, given.path(1).asText(), given.path(2))),
                "journal.task", guarded((name, given) -> task(name, given.path(1), given.path(2))));
    }

    /** When the run can go on by the clock; null when only a signal or a worker can move it. */
    @Nullable
    Instant wakeAt() {
        return journal.isInterrupted() ? Instant.now() : wakeAt;
    }

    /** From now on, a step that fails in this turn has not had a fair attempt. */
    void noteOutage(PlinthException met) {
        outage = met;
    }

    boolean metOutage() {
        return outage != null;
    }

    /** So that the next turn comes after a pause. */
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

    /** A script must not take an outage for a step's failure, so it is told to wait, and the turn is taken again. */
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

    /** A step that would begin late in the turn waits for the next, so that each has the whole timeout. */
    private JsonNode begin(String name, Form options) {
        Optional<Step> known = journal.find(name, Step.Type.STEP);
        if (known.isPresent() && !isReady(known.get())) {
            return answer(known);
        }
        if (lastBegin.hasPassed()) {
            wakeAt = Instant.now();
            return waiting();
        }
        Attempt attempt = new Attempt(known.map(Step::attempts).orElse(0) + 1, Retries.read(options));
        attempts.put(name, attempt);
        return Status.RUNNING.values(null).put("attempt", attempt.number());
    }

    private JsonNode complete(String name, JsonNode result) {
        return end(name, Step.succeeded(Run.bounded("The step's result", result)));
    }

    private JsonNode fail(String name, String error) {
        if (outage != null) {
            journal.interrupt();
            return waiting();
        }
        Attempt attempt = requireNonNull(attempts.get(name));
        return end(name, attempt.retries().failed(attempt.number(), error, settings));
    }

    private JsonNode end(String name, ObjectNode values) {
        int number = requireNonNull(attempts.get(name)).number();
        Optional<Step> recorded = journal.record(name, Step.Type.STEP, values.put("attempts", number));
        attempts.remove(name);
        return answer(recorded);
    }

    private JsonNode sleep(String name, JsonNode time) {
        Optional<Step> step = journal.find(name, Step.Type.SLEEP)
                .or(() -> journal.record(name, Step.Type.SLEEP, waitingFor(TimeSpans.read("time", time))));
        return answer(
                step.filter(StepFunctions::isReady).isPresent()
                        ? journal.record(name, Step.Type.SLEEP, Step.succeeded(NullNode.getInstance()))
                        : step);
    }

    /** Takes the oldest signal of the name, even one that came before the wait began. A timeout gives null. */
    private JsonNode waitFor(String name, String signal, JsonNode options) {
        Optional<Step> known = journal.find(name, Step.Type.SIGNAL);
        if (known.filter(Step::hasEnded).isPresent()) {
            return answer(known);
        }
        Optional<Signal> oldest = new SystemRecords<>(bus, Run.SIGNALS, Signal.class, Selection.DEFAULT)
                .first(Filter.and(Run.partsOf(run.id()), Filter.where("name", Operator.EQUAL, signal)))
                .filter(sent ->
                        known.map(Step::readyAt).map(sent.createdAt()::isBefore).orElse(true));
        if (oldest.isPresent()) {
            return answer(journal.record(
                    name,
                    Step.Type.SIGNAL,
                    Step.succeeded(requireNonNullElse(oldest.get().payload(), NullNode.getInstance())),
                    new Write.Delete(Run.SIGNALS, Long.toString(oldest.get().id()), null)));
        }
        if (known.filter(StepFunctions::isReady).isPresent()) {
            return answer(journal.record(name, Step.Type.SIGNAL, Step.succeeded(NullNode.getInstance())));
        }
        ObjectNode waiting = options(options, List.of("timeout"))
                .value("timeout")
                .map(timeout -> waitingFor(TimeSpans.read("timeout", timeout)))
                .orElseGet(StepFunctions::waiting);
        return answer(known.or(() -> journal.record(name, Step.Type.SIGNAL, waiting)));
    }

    private JsonNode task(String name, JsonNode input, JsonNode given) {
        Optional<Step> known = journal.find(name, Step.Type.TASK);
        if (known.isPresent()) {
            return answer(known);
        }
        Form options = options(given, List.of("queue", "retries", "retryDelay", "leaseMs"));
        String queue = options.name("queue");
        Step.Task task = new Step.Task(
                run.workflow(),
                Run.bounded("The task's input", input),
                Retries.read(options),
                options.integer("leaseMs", 30_000, 100, MOST_LEASE_MS));
        Optional<Step> queued = journal.record(
                name,
                Step.Type.TASK,
                waitingFor(Duration.ZERO).put("queue", queue).set("task", Json.tree(task)));
        bus.publish(TasksContract.QUEUED, new TasksContract.Queued(queue));
        return answer(queued);
    }

    /** Also notes when a step that waits for the clock needs the run's next turn. */
    private JsonNode answer(Optional<Step> step) {
        step.filter(found -> found.type() != Step.Type.TASK)
                .map(Step::readyAt)
                .filter(time -> wakeAt == null || time.isBefore(wakeAt))
                .ifPresent(time -> wakeAt = time);
        return step.map(Step::answer).orElseGet(StepFunctions::waiting);
    }

    private static boolean isReady(Step step) {
        return step.readyAt() != null && !step.readyAt().isAfter(Instant.now());
    }

    private static ObjectNode waiting() {
        return Status.WAITING.values(null);
    }

    private static ObjectNode waitingFor(Duration time) {
        return waiting().put(Step.READY_AT, Instant.now().plus(time).toString());
    }

    private static Form options(JsonNode given, List<String> known) {
        if (given instanceof ObjectNode options) {
            return new Form(options).allowing(known);
        }
        throw Form.mistake("options", "must be an object");
    }
}
