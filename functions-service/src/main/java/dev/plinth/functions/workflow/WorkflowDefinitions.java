package dev.plinth.functions.workflow;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.WorkflowContract;
import dev.plinth.core.contract.jobs.WorkflowContract.ShownWorkflow;
import dev.plinth.core.contract.jobs.WorkflowContract.WorkflowInput;
import dev.plinth.core.contract.jobs.WorkflowContract.WorkflowSummary;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.AdminListing;
import dev.plinth.functions.jobs.JobCodeStore;
import dev.plinth.functions.script.ScriptRunner;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The workflows that admins have saved. Its methods block. */
final class WorkflowDefinitions {
    static final String TABLE = "_workflows";

    private final JobCodeStore codes;
    private final ScriptRunner scripts;
    private final SystemRecords<Workflow> records;

    record Workflow(
            String id,
            String name,
            @JsonProperty("code") String inlineCode,
            @Nullable String codeId,
            int timeoutMs,
            Instant createdAt,
            Instant updatedAt)
            implements JobCodeStore.CodeHolder {
        WorkflowSummary summary() {
            return new WorkflowSummary(id, name, timeoutMs, createdAt, updatedAt);
        }
    }

    WorkflowDefinitions(Bus bus, JobCodeStore codes, ScriptRunner scripts) {
        this.codes = codes;
        this.scripts = scripts;
        this.records = new SystemRecords<>(bus, TABLE, Workflow.class, Selection.DEFAULT);
    }

    void serve(AdminEndpoints endpoints) {
        endpoints.answer(WorkflowContract.LIST, JobRequest.Definitions::caller, this::list);
        endpoints.answer(WorkflowContract.CREATE, this::create);
        endpoints.answer(WorkflowContract.GET, request -> JobReply.of(shown(require(request.target()))));
        endpoints.answer(WorkflowContract.UPDATE, this::update);
        endpoints.answer(WorkflowContract.DELETE, this::delete);
    }

    Workflow require(String name) {
        return find(name).orElseThrow(() -> AdminListing.missing("workflow", name));
    }

    Optional<Workflow> find(String name) {
        return records.first(Filter.where("name", Operator.EQUAL, name));
    }

    private JobReply list(JobRequest.Definitions request) {
        List<Workflow> all = records.list(Filter.EVERYTHING, SortKey.parse("name"), 0, Query.UNLIMITED);
        if (request.skipCode()) {
            return JobReply.of(all.stream().map(Workflow::summary).toList());
        }
        Function<JobCodeStore.CodeHolder, String> code = codes.readAll(all);
        return JobReply.of(all.stream()
                .map(workflow -> new ShownWorkflow(workflow.summary(), code.apply(workflow)))
                .toList());
    }

    private JobReply create(JobRequest request) {
        WorkflowInput given = RecordBinder.bind(new Form(request.body()), WorkflowInput.class);
        if (given.name().equals("runs")) {
            throw Form.mistake("name", "cannot be runs, which is where the runs are served");
        }
        scripts.check(given.code());
        if (find(given.name()).isPresent()) {
            throw ErrorCode.UNIQUE_VIOLATION.because("A workflow has this name already. Change it with PATCH.");
        }
        return save(given, null);
    }

    private JobReply update(JobRequest request) {
        Workflow old = require(request.target());
        WorkflowInput given = RecordBinder.bind(new Form(request.body()).over(shown(old)), WorkflowInput.class);
        if (!given.name().equals(old.name())) {
            throw Form.mistake("name", "cannot be changed; create another workflow");
        }
        if (!given.code().equals(codes.read(old))) {
            scripts.check(given.code());
        }
        return save(given, old);
    }

    private JobReply delete(JobRequest request) {
        records.write(new Write.Delete(TABLE, require(request.target()).id(), null));
        return JobReply.EMPTY;
    }

    private JobReply save(WorkflowInput given, @Nullable Workflow old) {
        JobCodeStore.SavedCode code = codes.saving(given.code(), old);
        ObjectNode values = Json.object()
                .put("name", given.name())
                .put("code", "")
                .put(JobCodeStore.CODE_ID, code.id())
                .put("timeoutMs", given.timeoutMs());
        List<Write> writes = new ArrayList<>(code.writes());
        writes.add(
                old == null
                        ? new Write.Create(TABLE, values, Selection.DEFAULT)
                        : new Write.Update(TABLE, old.id(), values, null, Selection.DEFAULT));
        byte[] saved = requireNonNull(
                        records.write(writes.toArray(Write[]::new)).getLast().record())
                .json();
        return JobReply.of(new ShownWorkflow(Json.read(saved, Workflow.class).summary(), given.code()));
    }

    private ShownWorkflow shown(Workflow workflow) {
        return new ShownWorkflow(workflow.summary(), codes.read(workflow));
    }
}
