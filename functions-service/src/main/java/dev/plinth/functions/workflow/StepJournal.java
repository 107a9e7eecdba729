package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.work.JobRun;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A run's recorded steps during one replay. Each is stored before the script hears of it. They are read a page at a time,
 * in the order in which they were recorded, which is the order in which a replay asks for them. Blocks.
 */
final class StepJournal {
    private static final int MOST_STEPS = 2_000;
    private static final int LONGEST_NAME = 200;

    /** Less than a usual page, because many runs may each keep one while they wait for a request. */
    private static final long PAGE_BYTES = HeapSize.PAGE / 8;

    private final JobRun jobRun;
    private final SystemRecords<WorkflowStep> stored;
    private final Map<String, Long> ids = new HashMap<>();
    private final Map<String, WorkflowStep> page = new HashMap<>();
    private int pageSteps = MOST_STEPS;
    private long recordedBytes;
    private boolean interrupted;

    record Name(long id, String name) {}

    StepJournal(Bus bus, JobRun jobRun) {
        this.jobRun = jobRun;
        this.stored = new SystemRecords<>(bus, WorkflowStep.TABLE, WorkflowStep.class, WorkflowStep.FIELDS);
        new SystemRecords<>(bus, WorkflowStep.TABLE, Name.class, new Selection(List.of("id", "name"), List.of()))
                .list(WorkflowRun.partsOf(jobRun.id()))
                .forEach(step -> ids.put(step.name(), step.id()));
    }

    /** Refuses a step that could not be recorded. */
    Optional<WorkflowStep> find(String name, WorkflowStep.Type type) {
        Long id = ids.get(name);
        if (id != null && !page.containsKey(name)) {
            Filter from =
                    Filter.and(WorkflowRun.partsOf(jobRun.id()), Filter.where("id", Operator.GREATER_OR_EQUAL, id));
            page.clear();
            int kept = stored.withFirst(jobRun.id(), from, List.of(), pageSteps, this::keep);
            pageSteps = Math.clamp(2L * kept, 1, MOST_STEPS);
        }
        WorkflowStep step = page.get(name);
        if (step == null && (ids.size() >= MOST_STEPS || name.length() > LONGEST_NAME)) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "A run may have " + MOST_STEPS + " steps, with names of up to " + LONGEST_NAME + " characters.");
        }
        if (step != null && step.type() != type) {
            throw ErrorCode.INVALID_VALUE.because("\"" + name + "\" was recorded by ctx."
                    + step.type().label() + ", but is now used by ctx." + type.label() + ".");
        }
        return Optional.ofNullable(step);
    }

    /** Gives the step as it is stored; empty when it could not be, after which the replay can only end. */
    Optional<WorkflowStep> record(String name, WorkflowStep.Type type, ObjectNode values, Write... others) {
        Filter step = Filter.and(WorkflowRun.partsOf(jobRun.id()), Filter.where("name", Operator.EQUAL, name));
        ObjectNode first = Json.object()
                .put("run", jobRun.id())
                .put("name", name)
                .put("type", type.label())
                .put("attempts", 0)
                .setAll(values);
        List<Write> writes = new ArrayList<>(List.of(others));
        writes.add(new Write.UpdateWhere(WorkflowStep.TABLE, step, values, first));
        interrupted = interrupted || !jobRun.commit(Json.object(), writes);
        if (interrupted) {
            return Optional.empty();
        }
        Optional<WorkflowStep> recorded = stored.first(step);
        recordedBytes += HeapSize.of(values);
        if (recordedBytes > PAGE_BYTES) {
            page.clear();
            recordedBytes = 0;
        }
        recorded.ifPresent(found -> {
            ids.put(name, found.id());
            page.put(name, found);
        });
        return recorded;
    }

    /** Says that no more may be done in this replay. */
    void interrupt() {
        interrupted = true;
    }

    boolean isInterrupted() {
        return interrupted;
    }

    /** Keeps the first steps, up to the one that fills the page, and tells how many those are. */
    private int keep(List<WorkflowStep> steps) {
        long bytes = 0;
        for (WorkflowStep step : steps) {
            page.put(step.name(), step);
            bytes += HeapSize.of(step.result())
                    + (step.task() == null ? 0 : HeapSize.of(step.task().input()));
            if (bytes > PAGE_BYTES) {
                break;
            }
        }
        return page.size();
    }
}
