package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.SystemRecords;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.functions.agenda.Turn;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A run's recorded steps during one turn. Each is stored before the script hears of it. Blocks. */
final class Journal {
    private static final int MOST_STEPS = 2_000;
    private static final int LONGEST_NAME = 200;

    private final Turn turn;
    private final SystemRecords<Step> stored;
    private final Map<String, Step> steps = new HashMap<>();
    private boolean interrupted;

    Journal(Bus bus, Turn turn) {
        this.turn = turn;
        this.stored = new SystemRecords<>(bus, Step.TABLE, Step.class, Step.FIELDS);
        stored.list(Run.partsOf(turn.id())).forEach(step -> steps.put(step.name(), step));
    }

    /** Refuses a step that could not be recorded. */
    Optional<Step> find(String name, Step.Type type) {
        Step step = steps.get(name);
        if (step == null && (steps.size() >= MOST_STEPS || name.length() > LONGEST_NAME)) {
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
        recorded.ifPresent(found -> steps.put(name, found));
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
