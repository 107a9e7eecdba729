package dev.plinth.functions.cron;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** @param nextRunAt the tick that has yet to be claimed; null while the job is switched off */
record CronJob(
        String id,
        String name,
        String schedule,
        String timezone,
        String database,
        boolean once,
        boolean active,
        CronAction action,
        @Nullable Instant nextRunAt,
        Instant createdAt,
        Instant updatedAt) {
    static final String TABLE = "_cron_jobs";
    static final String NEXT_RUN_AT = "nextRunAt";

    static Filter is(String id) {
        return Filter.where("id", Operator.EQUAL, id);
    }

    /** As the API spells it. */
    ObjectNode document() {
        return ((ObjectNode) Json.tree(this))
                .<ObjectNode>without(List.of("action", "updatedAt"))
                .setAll(action.document());
    }
}
