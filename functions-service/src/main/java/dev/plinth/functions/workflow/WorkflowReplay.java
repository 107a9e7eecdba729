package dev.plinth.functions.workflow;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.work.JobRun;
import dev.plinth.functions.jobs.JobCodeStore;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import dev.plinth.functions.script.ScriptRunner;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Replays a run: its script runs from the top, past the steps on record, until it ends or must wait. */
final class WorkflowReplay {
    private final Bus bus;
    private final JobSettings settings;
    private final JobCodeStore codes;
    private final ScriptRunner scripts;
    private final SystemRecords<WorkflowRun> runs;

    WorkflowReplay(Bus bus, JobSettings settings, JobCodeStore codes, ScriptRunner scripts) {
        this.bus = bus;
        this.settings = settings;
        this.codes = codes;
        this.scripts = scripts;
        this.runs = new SystemRecords<>(bus, WorkflowRun.TABLE, WorkflowRun.class, Selection.DEFAULT);
    }

    /** Blocks. Returns whether this node still held the run at the end. */
    boolean replay(JobRun jobRun) {
        Optional<WorkflowRun> open = runs.first(WorkflowRun.isOpen(jobRun.id()));
        if (open.isEmpty()) {
            return jobRun.end(null, Json.object(), List.of());
        }
        return jobRun.commit(JobStatus.RUNNING.values(null), List.of()) && advance(jobRun, open.get());
    }

    /** An outage is not the run's failure, so it is thrown, and the run is replayed again. */
    private boolean advance(JobRun jobRun, WorkflowRun run) {
        StepJournal journal = new StepJournal(bus, jobRun);
        StepFunctions steps = new StepFunctions(bus, settings, run, journal, scripts::mask);
        try {
            JsonNode outcome = scripts.run(invocation(run, steps), steps::noteOutage);
            if (outcome.has("waiting")) {
                steps.throwIfCutShort();
                return jobRun.end(steps.wakeAt(), JobStatus.WAITING.values(null), List.of());
            }
            JsonNode result = WorkflowRun.bounded("The workflow's result", outcome.path("result"));
            return finish(
                    jobRun,
                    settings.ended(JobStatus.SUCCESS, null, bus.clock().instant())
                            .set("result", result));
        } catch (PlinthException failure) {
            if (failure.code().status() == ErrorCode.UNAVAILABLE.status()
                    || journal.isInterrupted()
                    || steps.metOutage()) {
                throw failure;
            }
            return (failure.code() == ErrorCode.SCRIPT_FAILED && steps.failRunning(failure.getMessage()))
                    ? jobRun.end(bus.clock().instant(), JobStatus.WAITING.values(null), List.of())
                    : finish(
                            jobRun,
                            settings.ended(
                                    JobStatus.FAILED,
                                    failure.getMessage(),
                                    bus.clock().instant()));
        }
    }

    private static boolean finish(JobRun jobRun, ObjectNode values) {
        return jobRun.end(null, values, List.of(WorkflowStep.cancellingAllOf(jobRun.id())));
    }

    /** A step may begin until half of the time is over. */
    private Invocation invocation(WorkflowRun run, StepFunctions steps) {
        ObjectNode values = Json.object().set("input", run.input());
        values.putObject("run").put("id", run.id()).put("workflow", run.workflow());
        Script script = new Script(
                "workflow:" + requireNonNullElse(run.workflowId(), run.workflow()),
                "workflow \"" + run.workflow() + "\"",
                codes.read(run),
                Duration.ofMillis(2L * run.timeoutMs()));
        return new Invocation(
                script,
                new Scope(run.database(), new Caller.Service()),
                values,
                steps.all(),
                Invocation.Style.WORKFLOW);
    }
}
