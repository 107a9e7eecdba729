package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.json.Json;
import dev.plinth.functions.agenda.Agenda;
import dev.plinth.functions.agenda.Desk;
import dev.plinth.functions.agenda.JobSettings;
import dev.plinth.functions.agenda.ScriptShare;
import dev.plinth.functions.script.ScriptRunner;
import io.vertx.core.Future;

/** Durable workflows: their definitions, their runs, and the tasks that they give to outside workers. */
public final class Workflows {
    private static final int RUNS_AT_ONCE = 16;

    private final ScriptRunner scripts;
    private final ScriptShare share;
    private final Agenda agenda;
    private final Definitions definitions;
    private final Runs runs;
    private final TaskQueues tasks;
    private final Replay replay;

    public Workflows(Bus bus, JobSettings settings, ScriptRunner scripts, ScriptShare share) {
        this.scripts = scripts;
        this.share = share;
        this.agenda = new Agenda(bus, "workflows", Run.TABLE, settings.lease(), RUNS_AT_ONCE);
        this.definitions = new Definitions(bus, scripts);
        this.runs = new Runs(bus, settings, definitions, agenda);
        this.tasks = new TaskQueues(bus, settings, agenda);
        this.replay = new Replay(bus, settings, scripts);
    }

    public Future<?> start(Desk desk) {
        definitions.serve(desk);
        runs.serve(desk);
        tasks.serve(desk);
        scripts.provide("workflows.start", scope -> arguments -> start(scope, arguments));
        scripts.provide("workflows.signal", _ -> this::signal);
        return agenda.start(turn -> share.within(() -> replay.take(turn)));
    }

    public Future<?> stop() {
        return agenda.stop();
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
