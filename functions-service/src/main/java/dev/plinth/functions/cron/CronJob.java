package dev.plinth.functions.cron;

import dev.plinth.core.contract.jobs.CronContract;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.functions.jobs.JobCodeStore;
import java.time.Instant;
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
        @Nullable String codeId,
        @Nullable Instant nextRunAt,
        Instant createdAt)
        implements JobCodeStore.CodeHolder {
    static final String TABLE = "_cron_jobs";
    static final String NEXT_RUN_AT = "nextRunAt";

    static Filter is(String id) {
        return Filter.where("id", Operator.EQUAL, id);
    }

    @Override
    public String inlineCode() {
        return action instanceof CronAction.JavaScript script ? script.code() : "";
    }

    /** @param code null to leave it out */
    CronContract.ShownCronJob shown(@Nullable String code) {
        return new CronContract.ShownCronJob(
                id,
                name,
                schedule,
                timezone,
                action.type(),
                once,
                active,
                database,
                action instanceof CronAction.Sql sql ? sql.sql() : null,
                action instanceof CronAction.JavaScript ? code : null,
                nextRunAt,
                createdAt,
                action instanceof CronAction.Http http ? http.receiver().asInput() : null);
    }
}
