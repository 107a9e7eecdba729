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
import dev.plinth.functions.agenda.Turn;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A run's recorded steps during one turn. Each is stored before the script hears of it. They are read a page at a time,
 * in the order in which they were recorded, which is the order in which a replay asks for them. Blocks.
 */
final class Journal {
    private static final int MOST_STEPS = 2_000;
    private static final int LONGEST_NAME = 200;

    private final Turn turn;
    private final SystemRecords<Step> stored;
    private final Map<String, Long> ids = new HashMap<>();
    private final Map<String, Step> page = new HashMap<>();
    private long recordedBytes;
    private boolean interrupted;

    record Name(long id, String name) {}

    Journal(Bus bus, Turn turn) {
        this.turn = turn;
        this.stored = new SystemRecords<>(bus, Step.TABLE, Step.class, Step.FIELDS);
        new SystemRecords<>(bus, Step.TABLE, Name.class, new Selection(List.of("id", "name"), List.of()))
                .list(Run.partsOf(turn.id()))
                .forEach(step -> ids.put(step.name(), step.id()));
    }

    /** Refuses a step that could not be recorded. */
    Optional<Step> find(String name, Step.Type type) {
        Long id = ids.get(name);
        if (id != null && !page.containsKey(name)) {
            Filter from = Filter.and(Run.partsOf(turn.id()), Filter.where("id", Operator.GREATER_OR_EQUAL, id));
            page.clear();
            stored.withFirst(turn.id(), from, List.of(), MOST_STEPS, steps -> steps)
                    .forEach(step -> page.put(step.name(), step));
        }
        Step step = page.get(name);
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

    /** Gives the step as it is stored; empty when it could not be, after which the turn can only end. */
    Optional<Step> record(String name, Step.Type type, ObjectNode values, Write... others) {
        Filter step = Filter.and(Run.partsOf(turn.id()), Filter.where("name", Operator.EQUAL, name));
        ObjectNode first = Json.object()
                .put("run", turn.id())
                .put("name", name)
                .put("type", type.label())
                .put("attempts", 0)
                .setAll(values);
        List<Write> writes = new ArrayList<>(List.of(others));
        writes.add(new Write.UpdateWhere(Step.TABLE, step, values, first));
        interrupted = interrupted || !turn.commit(Json.object(), writes);
        if (interrupted) {
            return Optional.empty();
        }
        Optional<Step> recorded = stored.first(step);
        recordedBytes += HeapSize.of(values);
        if (recordedBytes > HeapSize.PAGE) {
            page.clear();
            recordedBytes = 0;
        }
        recorded.ifPresent(found -> {
            ids.put(name, found.id());
            page.put(name, found);
        });
        return recorded;
    }

    /** Says that no more may be done in this turn. */
    void interrupt() {
        interrupted = true;
    }

    boolean isInterrupted() {
        return interrupted;
    }
}
