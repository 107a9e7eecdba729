package dev.plinth.core.contract.jobs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.json.Json;
import java.util.List;

/** What an admin is answered about webhooks, cron jobs or workflows, in the API's own shape. */
public record JobReply(JsonNode body) {
    public static final JobReply EMPTY = new JobReply(NullNode.getInstance());

    /** As a page of records, but with no cursor. */
    public record JobPage(int page, int perPage, long totalItems, long totalPages, List<JsonNode> items) {}

    /** @param shown one of the contracts' records, or a list of them */
    public static JobReply of(Object shown) {
        return new JobReply(Json.tree(shown));
    }
}
