package dev.plinth.core.contract.schema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * An admin's request of the schema service. A service may send one too, and is never asked to confirm.
 *
 * @param target the table, database or migration that it is about; empty when there is none
 * @param body as the API takes it
 * @param dryRun whether to answer with the plan and change nothing
 */
public record SchemaRequest(
        Scope scope,
        String target,
        JsonNode body,
        boolean dryRun,
        @Nullable Confirmation confirmation) {
    /** The pair from a {@code SCHEMA_CONFIRM_REQUIRED} refusal. */
    public record Confirmation(String hash, String token) {}

    public static SchemaRequest about(Scope scope, String target) {
        return new SchemaRequest(scope, target, Json.object(), false, null);
    }

    public static SchemaRequest of(Scope scope, JsonNode body) {
        return new SchemaRequest(scope, "", body, false, null);
    }
}
