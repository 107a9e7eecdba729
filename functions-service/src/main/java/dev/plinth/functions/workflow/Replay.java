package dev.plinth.functions.workflow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.functions.agenda.JobSettings;
import dev.plinth.functions.agenda.Status;
import dev.plinth.functions.agenda.Turn;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import dev.plinth.functions.script.ScriptRunner;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Gives a run its turn: the script runs from the top, past the steps on record, until it ends or must wait. */
final class Replay {
    private final Bus bus;
    private final JobSettings settings;
    private final ScriptRunner scripts;
    private final SystemRecords<Run> runs;
    private final String prelude = readPrelude();

    Replay(Bus bus, JobSettings settings, ScriptRunner scripts) {
        this.bus = bus;
        this.settings = settings;
        this.scripts = scripts;
        this.runs = new SystemRecords<>(bus, Run.TABLE, Run.class, Selection.DEFAULT);
    }

    /** Blocks. Gives whether the turn was still its own at the end. */
    boolean take(Turn turn) {
        Optional<Run> open = runs.first(Run.isOpen(turn.id()));
        if (open.isEmpty()) {
            return turn.end(null, Json.object(), List.of());
        }
        return turn.commit(Status.RUNNING.values(null), List.of()) && advance(turn, open.get());
    }

    /** An outage is not the run's failure, so it is thrown, and the run gets another turn. */
    private boolean advance(Turn turn, Run run) {
        Journal journal = new Journal(bus, turn);
        StepFunctions steps = new StepFunctions(bus, settings, run, journal);
        try {
            JsonNode outcome = scripts.run(invocation(run, steps), steps::noteOutage);
            if (outcome.has("waiting")) {
                steps.throwIfCutShort();
                return turn.end(steps.wakeAt(), Status.WAITING.values(null), List.of());
            }
            JsonNode result = Run.bounded("The workflow's result", outcome.path("result"));
            return finish(turn, settings.ended(Status.SUCCESS, null).set("result", result));
        } catch (PlinthException failure) {
            if (failure.code().status() == ErrorCode.UNAVAILABLE.status()
                    || journal.isInterrupted()
                    || steps.metOutage()) {
                throw failure;
            }
            return (failure.code() == ErrorCode.SCRIPT_FAILED && steps.failRunning(failure.getMessage()))
                    ? turn.end(Instant.now(), Status.WAITING.values(null), List.of())
                    : finish(turn, settings.ended(Status.FAILED, failure.getMessage()));
        }
    }

    private static boolean finish(Turn turn, ObjectNode values) {
        return turn.end(null, values, List.of(Step.cancellingAllOf(turn.id())));
    }

    /** The wrapping keeps the code's line numbers. A step may begin until half of the time is over. */
    private Invocation invocation(Run run, StepFunctions steps) {
        ObjectNode values = Json.object().set("input", run.input());
        values.putObject("run").put("id", run.id()).put("workflow", run.workflow());
        Script script = new Script(
                "workflow \"" + run.workflow() + "\"",
                "return ctx.untilStuck(async (ctx) => {" + run.code() + "\n});",
                Duration.ofMillis(2L * run.timeoutMs()));
        return new Invocation(script, new Scope(run.database(), new Caller.Service()), values, steps.all(), prelude);
    }

    private static String readPrelude() {
        try (InputStream source = requireNonNull(Replay.class.getResourceAsStream("steps.js"))) {
            return new String(source.readAllBytes(), UTF_8);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
