package dev.plinth.core.contract.scripts;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.stream.StreamContract;
import dev.plinth.core.filter.Filter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the functions service answers about scripts and extensions. */
public final class ScriptsContract {
    /** Refuses code that does not compile. */
    public static final Endpoint<Code, Nothing> CHECK = Endpoint.read("functions.check", Code.class, Nothing.class);

    public static final Endpoint<RouteCall, RouteReply> ROUTE =
            Endpoint.of("functions.route", RouteCall.class, RouteReply.class).waiting(Duration.ofMinutes(2));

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

    /**
     * @param request has its body only if that is JSON
     * @param url the whole address that was asked for
     * @param bytes the body, exactly as it came
     * @param isText whether the body is something other than JSON
     */
    public record RouteCall(
            RouteDefinition route,
            Map<String, String> params,
            HttpCall request,
            String url,
            byte[] bytes,
            boolean isText) {}

    /**
     * @param headers each a name and a value; a name may be repeated
     * @param rest what follows {@code body}, if the response is streamed
     */
    public record RouteReply(
            int status, List<List<String>> headers, byte[] body, StreamContract.@Nullable Offer rest) {}

    /** @param json the body of the response, in UTF-8 */
    public record Answer(byte[] json) {}

    /** Newest first. */
    public record LogQuery(Caller caller, Filter filter, long offset, int limit) {}
}
