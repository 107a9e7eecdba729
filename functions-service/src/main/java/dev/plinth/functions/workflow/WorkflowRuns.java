package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.jobs.WorkflowContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Identifiers;
import dev.plinth.core.work.JobQueue;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.AdminListing;
import dev.plinth.functions.jobs.JobCodeStore;
import dev.plinth.functions.jobs.JobSettings;
import java.util.List;
import java.util.Optional;

/** Starts, shows, signals and cancels runs. Its methods block. */
final class WorkflowRuns {
    private static final int MOST_UNREAD_SIGNALS = 1_000;
    private static final String WORKFLOW_ID = "workflowId";
    private static final String NEWEST_FIRST = "-createdAt,-id";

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
        this.runs = new AdminListing(bus, WorkflowRun.TABLE, WorkflowContract.ShownRun.class);
        this.steps = new AdminListing(bus, WorkflowStep.TABLE, WorkflowContract.ShownStep.class);
        this.signals =
                new SystemRecords<>(bus, WorkflowRun.SIGNALS, JsonNode.class, new Selection(List.of("id"), List.of()));
    }

    void serve(AdminEndpoints endpoints) {
        endpoints.answer(
                WorkflowContract.START,
                request -> new JobReply(start(request.scope(), request.target(), request.body())));
        endpoints.answer(WorkflowContract.SIGNAL, request -> new JobReply(signal(request.target(), request.body())));
        endpoints.answerHistory(WorkflowContract.RUNS, this::list);
        endpoints.answer(WorkflowContract.RUN, request -> show(request.target()));
        endpoints.answer(WorkflowContract.CANCEL, this::cancel);
    }

    /** If a run of the workflow has the given id already, that run is the answer and no other starts. */
    JsonNode start(Scope scope, String name, ObjectNode body) {
        WorkflowContract.RunRequest given = RecordBinder.bind(new Form(body), WorkflowContract.RunRequest.class);
        WorkflowDefinitions.Workflow workflow = definitions.require(name);
        String id = given.id() == null ? Identifiers.text() : given.id();
        ObjectNode values = jobQueue.wakeRequested()
                .put("id", id)
                .put("workflow", workflow.name())
                .put("database", scope.database())
                .put(WORKFLOW_ID, workflow.id())
                .put("code", workflow.inlineCode())
                .put(JobCodeStore.CODE_ID, workflow.codeId())
                .put("timeoutMs", workflow.timeoutMs())
                .put("status", JobStatus.RUNNING.label())
                .set("input", WorkflowRun.bounded("The input", given.input()));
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
        WorkflowContract.SignalRequest given = RecordBinder.bind(new Form(body), WorkflowContract.SignalRequest.class);
        ObjectNode signal = Json.object()
                .put("run", id)
                .put("name", given.name())
                .set("payload", WorkflowRun.bounded("The payload", given.payload()));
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

    private JobReply list(JobRequest.History request) {
        return runs.page(
                request, request.target().isEmpty() ? Filter.EVERYTHING : runsOf(request.target()), NEWEST_FIRST);
    }

    /** A name stands for the last workflow that had it. A run with no id of a workflow is told apart by its time. */
    private Filter runsOf(String name) {
        Filter named = Filter.where("workflow", Operator.EQUAL, name);
        Optional<WorkflowDefinitions.Workflow> present = definitions.find(name);
        String id = present.map(WorkflowDefinitions.Workflow::id)
                .or(() -> runs.first(named, NEWEST_FIRST)
                        .map(run -> run.path(WORKFLOW_ID).textValue()))
                .orElse(null);
        Filter byId = Filter.where(WORKFLOW_ID, Operator.EQUAL, id);
        return Filter.and(
                named,
                present.<Filter>map(workflow -> new Filter.Or(List.of(
                                byId,
                                Filter.and(
                                        Filter.where(WORKFLOW_ID, Operator.EQUAL, null),
                                        Filter.where("createdAt", Operator.GREATER_OR_EQUAL, workflow.createdAt())))))
                        .orElse(byId));
    }

    private JobReply show(String id) {
        return new JobReply(
                ((ObjectNode) require(id)).set("steps", Json.tree(steps.all(WorkflowRun.partsOf(id), "id"))));
    }

    private JsonNode require(String id) {
        return runs.first(WorkflowRun.is(id)).orElseThrow(() -> AdminListing.missing("run", id));
    }
}
