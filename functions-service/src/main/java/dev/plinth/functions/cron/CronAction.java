package dev.plinth.functions.cron;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.contract.jobs.CronContract;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.http.ReceiverInput;
import dev.plinth.core.json.Form;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a cron job does. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
sealed interface CronAction {
    record Sql(String sql) implements CronAction {}

    record Http(HttpTarget receiver) implements CronAction {}

    /** @param code empty in a row that names its code by an id */
    record JavaScript(String code) implements CronAction {}

    /** Takes out the keys of the other types, so that nothing in them is refused. */
    static Form withoutOtherTypes(Form form) {
        String type = form.json().path("type").asText();
        ObjectNode own = form.json().deepCopy();
        Map.of("sql", List.of("sql"), "script", List.of("code"), "http", RecordBinder.keysOf(ReceiverInput.class))
                .forEach((other, keys) -> own.remove(other.equals(type) ? List.of() : keys));
        return new Form(own);
    }

    static CronAction of(CronContract.CronJobInput given) {
        return switch (given.type()) {
            case "sql" -> new Sql(required("sql", given.sql()));
            case "http" -> new Http(HttpTarget.of(given.receiver(), null).withSecret());
            default -> new JavaScript(required("code", given.code()));
        };
    }

    /** As the API spells it. */
    default String type() {
        return switch (this) {
            case Sql _ -> "sql";
            case Http _ -> "http";
            case JavaScript _ -> "script";
        };
    }

    private static String required(String key, @Nullable String value) {
        if (value == null) {
            throw Form.mistake(key, "is required");
        }
        return value;
    }
}
