package dev.plinth.functions.cron;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;

/** What a cron job does. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
sealed interface CronAction {
    record Sql(String sql) implements CronAction {}

    record Http(HttpTarget receiver) implements CronAction {}

    record JavaScript(String code) implements CronAction {}

    /** The keys of the other types are left unread. */
    static CronAction read(Form form) {
        return switch (form.text("type")) {
            case "sql" -> new Sql(form.text("sql"));
            case "http" -> new Http(HttpTarget.read(form, null).withSecret());
            case "script" -> new JavaScript(form.text("code"));
            default -> throw Form.mistake("type", "must be sql, http or script");
        };
    }

    default ObjectNode document() {
        return switch (this) {
            case Sql sql -> Json.object().put("type", "sql").put("sql", sql.sql());
            case Http http ->
                Json.object().put("type", "http").setAll(http.receiver().document());
            case JavaScript script -> Json.object().put("type", "script").put("code", script.code());
        };
    }
}
