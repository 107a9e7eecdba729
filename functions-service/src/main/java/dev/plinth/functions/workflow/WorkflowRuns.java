package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.WorkflowContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Identifiers;
import dev.plinth.core.work.JobQueue;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.AdminListing;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.functions.jobs.JobStatus;
import java.util.List;

/** Starts, shows, signals and cancels runs. Its methods block. */
final class WorkflowRuns {
    private static final int MOST_UNREAD_SIGNALS = 1_000;

    private final Bus bus;
    private final JobSettings settings;
    private final WorkflowDefinitions definitions;
    private final JobQueue jobQueue;
    private final AdminListing runs;
    private final AdminListing steps;
    private final SystemRecords<JsonNode> signals;

    WorkflowRuns(Bus bus, JobSettings settings, WorkflowDefinitions definitions, JobQueue jobQueue) {
        this.bus = bus;
        this.settings = settings;
        this.definitions = definitions;
        this.jobQueue = jobQueue;
        this.runs = new AdminListing(
                bus,
                WorkflowRun.TABLE,
                PathSyntax.list("id,workflow,database,status,input,result,error,createdAt,finishedAt"));
        this.steps = new AdminListing(
                bus,
                WorkflowStep.TABLE,
                PathSyntax.list("name,type,status,attempts,result,error,queue,readyAt,updatedAt"));
        this.signals =
                new SystemRecords<>(bus, WorkflowRun.SIGNALS, JsonNode.class, new Selection(List.of("id"), List.of()));
    }

    void serve(AdminEndpoints endpoints) {
        endpoints.answer(
                WorkflowContract.START,
                request -> new JobReply(start(request.scope(), request.target(), request.body())));
        endpoints.answer(WorkflowContract.SIGNAL, request -> new JobReply(signal(request.target(), request.body())));
        endpoints.answer(WorkflowContract.RUNS, this::list);
        endpoints.answer(WorkflowContract.RUN, request -> show(request.target()));
        endpoints.answer(WorkflowContract.CANCEL, this::cancel);
    }

    /** If a run of the workflow has the given id already, that run is the answer and no other starts. */
    JsonNode start(Scope scope, String name, ObjectNode body) {
        Form form = new Form(body).allowing(List.of("id", "input"));
        WorkflowDefinitions.Workflow workflow = definitions.require(name);
        String id = form.value("id").isPresent() ? form.name("id") : Identifiers.text();
        ObjectNode values = jobQueue.wakeRequested()
                .put("id", id)
                .put("workflow", workflow.name())
                .put("database", scope.database())
                .put("code", workflow.code())
                .put("timeoutMs", workflow.timeoutMs())
                .put("status", JobStatus.RUNNING.label())
                .set("input", WorkflowRun.bounded("The input", body.path("input")));
        try {
            JsonNode started =
                    AdminListing.written(signals.write(new Write.Create(WorkflowRun.TABLE, values, runs.selection()))
                            .getFirst());
            jobQueue.wake();
            return started;
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.UNIQUE_VIOLATION) {
                throw refusal;
            }
            return runs.first(Filter.and(WorkflowRun.is(id), Filter.where("workflow", Operator.EQUAL, name)))
                    .orElseThrow(() -> ErrorCode.CONFLICT.because("A run of another workflow has this id."));
        }
    }

    JsonNode signal(String id, ObjectNode body) {
        ObjectNode signal = Json.object()
                .put("run", id)
                .put("name", new Form(body).allowing(List.of("name", "payload")).name("name"))
                .set("payload", WorkflowRun.bounded("The payload", body.path("payload")));
        if (!signals.list(WorkflowRun.partsOf(id), List.of(), MOST_UNREAD_SIGNALS - 1, 1)
                .isEmpty()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "The run has " + MOST_UNREAD_SIGNALS + " signals that it has not read.");
        }
        changeOpen(id, jobQueue.wakeRequested(), new Write.Create(WorkflowRun.SIGNALS, signal, Selection.NOTHING));
        jobQueue.wake();
        return require(id);
    }

    private JobReply cancel(JobRequest request) {
        String id = request.target();
        changeOpen(
                id,
                settings.ended(JobStatus.CANCELLED, null, bus.clock().instant()).setAll(jobQueue.cancelled()),
                WorkflowStep.cancellingAllOf(id));
        return show(id);
    }

    private void changeOpen(String id, ObjectNode values, Write with) {
        if (!SystemRecords.writeIf(
                bus,
                Scope.SYSTEM,
                new Write.Conditional(WorkflowRun.TABLE, WorkflowRun.isOpen(id), values, List.of(with)))) {
            throw ErrorCode.CONFLICT.because("The run has ended: its status is "
                    + require(id).path("status").asText() + ".");
        }
    }

    private JobReply list(JobRequest request) {
        Filter workflow = request.target().isEmpty()
                ? Filter.EVERYTHING
                : Filter.where("workflow", Operator.EQUAL, request.target());
        return runs.page(request, workflow, "-createdAt,-id", "workflow", "status");
    }

    private JobReply show(String id) {
        return new JobReply(
                ((ObjectNode) require(id)).set("steps", Json.tree(steps.all(WorkflowRun.partsOf(id), "id"))));
    }

    private JsonNode require(String id) {
        return runs.first(WorkflowRun.is(id)).orElseThrow(() -> AdminListing.missing("run", id));
    }
}
