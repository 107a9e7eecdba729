package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.WorkflowContract;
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
import dev.plinth.functions.script.ScriptRunner;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The workflows that admins have saved. Its methods block. */
final class WorkflowDefinitions {
    private static final String TABLE = "_workflows";
    private static final List<String> KEYS = List.of("id", "name", "code", "timeoutMs", "createdAt", "updatedAt");

    private final ScriptRunner scripts;
    private final SystemRecords<Workflow> records;

    record Workflow(String id, String name, String code, int timeoutMs, Instant createdAt, Instant updatedAt) {}

    WorkflowDefinitions(Bus bus, ScriptRunner scripts) {
        this.scripts = scripts;
        this.records = new SystemRecords<>(bus, TABLE, Workflow.class, Selection.DEFAULT);
    }

    void serve(AdminEndpoints endpoints) {
        endpoints.answer(WorkflowContract.LIST, _ -> list());
        endpoints.answer(WorkflowContract.CREATE, this::create);
        endpoints.answer(WorkflowContract.GET, request -> show(request.target()));
        endpoints.answer(WorkflowContract.UPDATE, this::update);
        endpoints.answer(WorkflowContract.DELETE, this::delete);
    }

    Workflow require(String name) {
        return find(name).orElseThrow(() -> AdminListing.missing("workflow", name));
    }

    private JobReply list() {
        return new JobReply(Json.tree(records.list(Filter.EVERYTHING, SortKey.parse("name"), 0, Query.UNLIMITED)));
    }

    private JobReply create(JobRequest request) {
        Form form = new Form(request.body());
        ObjectNode values = read(form);
        if (find(form.name("name")).isPresent()) {
            throw ErrorCode.UNIQUE_VIOLATION.because("A workflow has this name already. Change it with PATCH.");
        }
        records.write(new Write.Create(TABLE, values, Selection.NOTHING));
        return show(form.name("name"));
    }

    private JobReply update(JobRequest request) {
        Workflow old = require(request.target());
        Form form = new Form(request.body()).over((ObjectNode) Json.tree(old));
        if (!form.name("name").equals(old.name())) {
            throw Form.mistake("name", "cannot be changed; create another workflow");
        }
        records.write(new Write.Update(TABLE, old.id(), read(form), null, Selection.NOTHING));
        return show(old.name());
    }

    private JobReply delete(JobRequest request) {
        records.write(new Write.Delete(TABLE, require(request.target()).id(), null));
        return JobReply.EMPTY;
    }

    private ObjectNode read(Form form) {
        ObjectNode values = Json.object()
                .put("name", form.allowing(KEYS).name("name"))
                .put("code", form.text("code"))
                .put("timeoutMs", form.integer("timeoutMs", 30_000, 100, 1_800_000));
        if (form.name("name").equals("runs")) {
            throw Form.mistake("name", "cannot be runs, which is where the runs are served");
        }
        scripts.check(form.text("code"));
        return values;
    }

    private JobReply show(String name) {
        return new JobReply(Json.tree(require(name)));
    }

    private Optional<Workflow> find(String name) {
        return records.first(Filter.where("name", Operator.EQUAL, name));
    }
}
