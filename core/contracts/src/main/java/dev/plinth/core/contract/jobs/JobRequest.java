package dev.plinth.core.contract.jobs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import java.util.Map;

/**
 * An admin's request about one webhook, cron job, workflow or run.
 *
 * @param target the id or name that it is about, or empty
 * @param body as it was sent. The service binds it, since a change is first laid over what is stored
 */
public record JobRequest(Scope scope, String target, ObjectNode body) {
    static Endpoint<JobRequest, JobReply> at(String operation) {
        return Endpoint.of("functions." + operation, JobRequest.class, JobReply.class);
    }

    /**
     * For a page of deliveries or runs.
     *
     * @param target whose they are, or empty
     * @param narrowing the value that each of these fields must have
     */
    public record History(Scope scope, String target, Map<String, String> narrowing, int page, int perPage) {
        static Endpoint<History, JobReply> at(String operation) {
            return Endpoint.read("functions." + operation, History.class, JobReply.class);
        }
    }

    /** For all cron jobs, or all workflows. */
    public record Definitions(Caller caller, boolean skipCode) {
        static Endpoint<Definitions, JobReply> at(String operation) {
            return Endpoint.read("functions." + operation, Definitions.class, JobReply.class);
        }
    }
}
