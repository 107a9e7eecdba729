package dev.plinth.core.contract.schema;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/**
 * What the schema service answers.
 *
 * @param body as the API shows it, or the plan of a dry run
 * @param warnings what was accepted but will not work as its author may expect
 */
public record SchemaReply(JsonNode body, List<String> warnings) {
    public static SchemaReply of(JsonNode body) {
        return new SchemaReply(body, List.of());
    }
}
