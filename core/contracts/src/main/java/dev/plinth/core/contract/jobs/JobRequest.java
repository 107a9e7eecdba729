package dev.plinth.core.contract.jobs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import java.util.Map;

/**
 * An admin's request about webhooks, cron jobs or workflows.
 *
 * @param target the id or name that it is about, or empty
 * @param parameters what a list is narrowed by
 */
public record JobRequest(
        Scope scope, String target, ObjectNode body, Map<String, String> parameters, int page, int perPage) {
    /** Every such request is answered with a {@link JobReply}. */
    static Endpoint<JobRequest, JobReply> at(String operation) {
        return Endpoint.of("functions." + operation, JobRequest.class, JobReply.class);
    }
}
