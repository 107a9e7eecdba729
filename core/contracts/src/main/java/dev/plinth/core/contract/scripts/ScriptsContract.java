package dev.plinth.core.contract.scripts;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.filter.Filter;
import java.time.Duration;
import java.util.Map;

/** What the functions service answers about scripts and extensions. */
public final class ScriptsContract {
    /** Refuses code that does not compile. */
    public static final Endpoint<Code, Nothing> CHECK = Endpoint.read("functions.check", Code.class, Nothing.class);

    public static final Endpoint<RouteCall, Answer> ROUTE =
            Endpoint.of("functions.route", RouteCall.class, Answer.class).waiting(Duration.ofMinutes(2));

    /** A request to one of the routes that extensions add. */
    public static final Endpoint<HttpCall, Answer> EXTENSION_ROUTE =
            Endpoint.of("functions.extension-route", HttpCall.class, Answer.class);

    public static final Endpoint<LogQuery, Page> LOGS = Endpoint.read("functions.logs", LogQuery.class, Page.class);

    private ScriptsContract() {}

    public record Code(String text) {}

    /**
     * An HTTP request, without its credentials.
     *
     * @param query a parameter that is given more than once is an array
     * @param body parsed if it is JSON, and otherwise text; JSON null when there is none
     */
    public record HttpCall(
            Scope scope, String method, String path, ObjectNode query, ObjectNode headers, JsonNode body) {}

    public record RouteCall(RouteDefinition route, Map<String, String> params, HttpCall request) {}

    /** @param json the body of the response, in UTF-8 */
    public record Answer(byte[] json) {}

    /** Newest first. */
    public record LogQuery(Caller caller, Filter filter, long offset, int limit) {}
}
