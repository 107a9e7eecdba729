package dev.plinth.gateway.records;

import static dev.plinth.gateway.http.Exchange.PREFER;
import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Examples;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.FormErrors;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.RecordUrls;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code POST /api/batch}: many writes, spelled as requests, in one transaction. */
public final class BatchRoute {
    private static final Pattern COLLECTION_URL =
            Pattern.compile("/api/collections/([^/?]+)/records(?:/([^/?]+))?/?(?:\\?.*)?");
    private static final Pattern SHORT_URL = Pattern.compile("/api/([^/?]+)(?:/([^/?]+))?/?(?:\\?.*)?");

    private static final Pattern ACCOUNTS_URL =
            Pattern.compile("/api/(?:collections/)?(?:" + SystemTables.USERS + "|" + SystemTables.ROLES + ")(?:/.*)?");
    private static final String WRONG_URL =
            "The url must be a table's or a record's, such as /api/collections/posts/records/7.";
    private static final FormErrors ERRORS = FormErrors.byKey(key -> switch (key) {
        case "method" -> "The method must be POST, PUT, PATCH or DELETE.";
        case "url" -> WRONG_URL;
        case "headers" -> "Its headers must be an object, such as {\"If-Match\": \"*\"}.";
        default -> "The body needs \"requests\", an array of {method, url, body}.";
    });

    private final Bus bus;
    private final Limits limits;
    private final HiddenRoutes hiddenRoutes;

    /** Its lines are bound one by one, so that a refusal can tell which line it is about. */
    @OtherKeys
    record BatchRequest(@AnyOf(BatchWrite.class) List<JsonNode> requests) {}

    @OtherKeys
    record BatchWrite(
            @Choices(
                    value = {"POST", "PUT", "PATCH", "DELETE"},
                    anyCase = true)
            String method,

            @Examples("/api/collections/posts/records") String url,
            @Doc("Only `If-Match` is read.") @Nullable ObjectNode headers,

            @Doc("Not read for a delete.") @AnyOf(ObjectNode.class) @Nullable
            JsonNode body) {}

    record BatchResult(
            int status, @Doc("Null for a delete.") @OrNull ObjectNode body) {}

    public BatchRoute(Bus bus, Limits limits, HiddenRoutes hiddenRoutes) {
        this.bus = bus;
        this.limits = limits;
        this.hiddenRoutes = hiddenRoutes;
    }

    public void mount(Routes routes) {
        routes.post("/api/batch", BY_RULES, "Make several writes in one transaction")
                .audited(BatchRoute::accountWrites)
                .parameters(IdempotencyKey.HEADER, PREFER)
                .body(RequestBody.of(BatchRequest.class, ERRORS))
                .responds(
                        200,
                        Shape.listOf(BatchResult.class),
                        "One answer for each request. If any fails, none is kept.")
                .handle(this::run);
    }

    private Future<Reply> run(Exchange exchange, BatchRequest batch) {
        List<JsonNode> requests = batch.requests();
        if (requests.size() > limits.batchOperations()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "The batch has more than " + limits.batchOperations() + " requests (MAX_BATCH_OPERATIONS).");
        }
        List<ApiStyle> styles = new ArrayList<>();
        List<Write> writes = new ArrayList<>();
        for (JsonNode request : requests) {
            try {
                WriteCall call = call(request);
                writes.add(call.toWrite(limits));
                styles.add(call.style());
            } catch (PlinthException refusal) {
                throw WriteRequest.failedAt(writes.size(), refusal);
            }
        }
        Rendering.Layout layout =
                styles.contains(ApiStyle.COLLECTION) ? Rendering.Layout.EXPANDED : Rendering.Layout.NESTED;
        WriteRequest request = new WriteRequest(
                exchange.scope(), writes, true, exchange.rendering(layout), IdempotencyKey.of(exchange));
        return bus.call(RecordsContract.WRITE, request)
                .compose(reply -> hiddenRoutes.after(writes).map(warnings -> answers(styles, reply, warnings)));
    }

    /** Reads the lines leniently, because an admin's attempt is recorded even when the batch is refused. */
    private static List<String> accountWrites(Exchange exchange) {
        return exchange.body()
                .json()
                .path("requests")
                .valueStream()
                .flatMap(line ->
                        accountsUrl(line.path("url").asText())
                                .map(url -> line.path("method").asText() + " " + url)
                                .stream())
                .limit(AuditContract.MOST_NAMED)
                .toList();
    }

    private static Optional<String> accountsUrl(String url) {
        try {
            return Optional.of(new QueryStringDecoder(url).path()).filter(ACCOUNTS_URL.asMatchPredicate());
        } catch (IllegalArgumentException malformed) {
            return Optional.empty();
        }
    }

    private static WriteCall call(JsonNode line) {
        if (!(line instanceof ObjectNode object)) {
            throw ErrorCode.INVALID_REQUEST.because(WRONG_URL);
        }
        BatchWrite request = RecordBinder.bind(new Form(object, ERRORS), BatchWrite.class);
        String url = request.url();
        Matcher collection = COLLECTION_URL.matcher(url);
        ApiStyle style = collection.matches() ? ApiStyle.COLLECTION : ApiStyle.SHORT;
        Matcher parts = style == ApiStyle.COLLECTION ? collection : SHORT_URL.matcher(url);
        if (!parts.matches()) {
            throw ErrorCode.INVALID_REQUEST.because(WRONG_URL);
        }
        String ifMatch = request.headers() == null ? null : ifMatch(request.headers());
        return new WriteCall(
                HttpMethod.valueOf(request.method()),
                style,
                decoded(parts.group(1), table -> new QueryStringDecoder(table).path()),
                parts.group(2) == null ? null : decoded(parts.group(2), RecordUrls::id),
                Parameters.of(url),
                requireNonNullElse(request.body(), MissingNode.getInstance()),
                ifMatch);
    }

    /** Any other header, such as x-dbname, holds for the whole batch, and must not seem to hold for one line. */
    private static @Nullable String ifMatch(ObjectNode headers) {
        Map<String, String> given = new HashMap<>();
        headers.properties()
                .forEach(header -> given.put(
                        header.getKey().toLowerCase(Locale.ROOT),
                        header.getValue().asText()));
        if (!Set.of("if-match", "content-type").containsAll(given.keySet())) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "Only If-Match may be among its headers; send the others with the batch itself.");
        }
        return given.get("if-match");
    }

    private static String decoded(String segment, UnaryOperator<String> decoding) {
        try {
            return decoding.apply(segment);
        } catch (IllegalArgumentException malformed) {
            throw ErrorCode.INVALID_REQUEST.because("The url is malformed; write a percent sign as %25.");
        }
    }

    private static Reply answers(List<ApiStyle> styles, WriteReply reply, List<List<String>> warnings) {
        List<byte[]> parts = new ArrayList<>(List.of("[".getBytes(UTF_8)));
        for (int index = 0; index < styles.size(); index++) {
            Reply answer = styles.get(index).written(reply.outcomes().get(index), warnings.get(index));
            parts.add(((index == 0 ? "" : ",") + "{\"status\":" + answer.status() + ",\"body\":").getBytes(UTF_8));
            parts.addAll(answer.body());
            parts.add((answer.body().isEmpty() ? "null}" : "}").getBytes(UTF_8));
        }
        parts.add("]".getBytes(UTF_8));
        return Reply.rendered(parts);
    }
}
