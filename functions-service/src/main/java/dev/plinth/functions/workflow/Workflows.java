package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import dev.plinth.core.work.JobQueue;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.JobCodeStore;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.functions.script.ScriptRunner;
import io.vertx.core.Future;

/** Durable workflows: their definitions, their runs, and the tasks that they give to outside workers. */
public final class Workflows {
    public static final JobCodeStore.CodeUsers DEFINITIONS =
            new JobCodeStore.CodeUsers(WorkflowDefinitions.TABLE, Filter.EVERYTHING);
    public static final JobCodeStore.CodeUsers OPEN_RUNS =
            new JobCodeStore.CodeUsers(WorkflowRun.TABLE, WorkflowRun.OPEN);

    /** A run that waits for a request takes a place, so there are many. One that sleeps takes none. */
    private static final int RUNS_AT_ONCE = 64;

    private final ScriptRunner scripts;
    private final JobQueue jobQueue;
    private final WorkflowDefinitions definitions;
    private final WorkflowRuns runs;
    private final TaskQueues tasks;
    private final WorkflowReplay replay;

    public Workflows(Bus bus, JobSettings settings, JobCodeStore codes, ScriptRunner scripts) {
        this.scripts = scripts;
        this.jobQueue = new JobQueue(bus, "workflows", WorkflowRun.TABLE, settings.lease(), RUNS_AT_ONCE);
        this.definitions = new WorkflowDefinitions(bus, codes, scripts);
        this.runs = new WorkflowRuns(bus, settings, definitions, jobQueue);
        this.tasks = new TaskQueues(bus, settings, jobQueue);
        this.replay = new WorkflowReplay(bus, settings, codes, scripts);
    }

    public Future<?> start(AdminEndpoints endpoints) {
        definitions.serve(endpoints);
        runs.serve(endpoints);
        tasks.serve(endpoints);
        scripts.provide("workflows.start", scope -> arguments -> start(scope, arguments));
        scripts.provide("workflows.signal", _ -> this::signal);
        return jobQueue.start(replay::replay);
    }

    public Future<?> stop() {
        return jobQueue.stop();
    }

    /** {@code ctx.workflows.start(name, input, {id})}. An admin wrote the script, so its caller needs no rights. */
    private JsonNode start(Scope scope, ArrayNode arguments) {
        ObjectNode body = arguments.path(2) instanceof ObjectNode options ? options.deepCopy() : Json.object();
        return runs.start(scope, arguments.path(0).asText(), body.set("input", arguments.get(1)));
    }

    /** {@code ctx.workflows.signal(run, name, payload)}. */
    private JsonNode signal(ArrayNode arguments) {
        ObjectNode body = Json.object().set("name", arguments.get(1));
        return runs.signal(arguments.path(0).asText(), body.set("payload", arguments.get(2)));
    }
}
