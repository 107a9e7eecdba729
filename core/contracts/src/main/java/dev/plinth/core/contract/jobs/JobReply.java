package dev.plinth.core.contract.jobs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;

/** What an admin is answered about webhooks, cron jobs or workflows, in the API's own shape. */
public record JobReply(JsonNode body) {
    public static final JobReply EMPTY = new JobReply(NullNode.getInstance());
}
