package dev.plinth.gateway.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.gateway.http.Body;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports to the audit log every change that an admin asks of an admins' route, and every write that names the accounts
 * or the roles. It tells the route and the outcome, never a body, which may hold secrets.
 */
public final class AuditTrail implements Routes.Observation {
    private static final Logger log = LoggerFactory.getLogger(AuditTrail.class);
    private static final int LONGEST_PATH = 500;
    private static final int MOST_NAMED = 100;
    private static final String TABLES = "(?:" + SystemTables.USERS + "|" + SystemTables.ROLES + ")";
    private static final Pattern MUTATION = Pattern.compile("\\b(?:create|update|delete)_" + TABLES + "\\b");
    private static final Pattern URL = Pattern.compile("/api/(?:collections/)?" + TABLES + "(?:/.*)?");

    private final Bus bus;

    public AuditTrail(Bus bus) {
        this.bus = bus;
    }

    @Override
    public Routes.Action observe(Route route, Routes.Action action) {
        if (route.method().equals(HttpMethod.GET) || route.audience() == Route.Audience.PUBLIC) {
            return action;
        }
        if (route.audience() == Route.Audience.ADMINS) {
            return exchange -> exchange.caller().privileged()
                    ? recorded("admin.request", exchange, action, List.of())
                    : action.handle(exchange);
        }
        return exchange -> {
            List<String> writes = accountWrites(route, exchange);
            return writes.isEmpty() ? action.handle(exchange) : recorded("accounts.write", exchange, action, writes);
        };
    }

    private static List<String> accountWrites(Route route, Exchange exchange) {
        return switch (route.path()) {
            case "/api/batch" ->
                exchange.body()
                        .json()
                        .path("requests")
                        .valueStream()
                        .flatMap(
                                line -> accountUrl(line.path("url").asText())
                                        .map(url -> line.path("method").asText() + " " + url)
                                        .stream())
                        .limit(MOST_NAMED)
                        .toList();
            case "/graphql" -> mutations(exchange.body());
            case "/api/me" -> exchange.caller().privileged() ? List.of("PATCH /api/me") : List.of();
            default -> {
                String table = exchange.context().pathParam("table");
                yield SystemTables.USERS.equals(table) || SystemTables.ROLES.equals(table)
                        ? List.of(route.method() + " " + table)
                        : List.of();
            }
        };
    }

    private static Optional<String> accountUrl(String url) {
        try {
            return Optional.of(new QueryStringDecoder(url).path()).filter(URL.asMatchPredicate());
        } catch (IllegalArgumentException refusedByItsRoute) {
            return Optional.empty();
        }
    }

    /** A body that is not JSON is the document itself. */
    private static List<String> mutations(Body body) {
        String document;
        try {
            document = body.json().path("query").asText();
        } catch (PlinthException notJson) {
            document = new String(body.bytes(), UTF_8);
        }
        return MUTATION.matcher(document)
                .results()
                .map(MatchResult::group)
                .limit(MOST_NAMED)
                .toList();
    }

    /** The answer waits for the entry. An admin's refused attempts are recorded too; anyone else's changed nothing. */
    private Future<Reply> recorded(String kind, Exchange exchange, Routes.Action action, List<String> writes) {
        Future<Reply> outcome = Future.succeededFuture(exchange).compose(action::handle);
        return outcome.eventually(() -> {
            if (outcome.failed() && !exchange.caller().privileged()) {
                return Future.succeededFuture();
            }
            ObjectNode details = describe(exchange, outcome, writes);
            AuditContract.Entry entry = exchange.caller() instanceof Caller.Account account
                    ? AuditContract.Entry.by(
                            account, kind, exchange.client(), details.put("credential", account.credentialId()))
                    : new AuditContract.Entry(kind, null, null, exchange.client(), details);
            return bus.call(AuditContract.RECORD, entry)
                    .onFailure(failure -> log.error(
                            "Could not audit {} by {}: {}", details, entry.accountId(), failure.getMessage()));
        });
    }

    private static ObjectNode describe(Exchange exchange, Future<Reply> outcome, List<String> writes) {
        HttpServerRequest request = exchange.context().request();
        ObjectNode details = Json.object()
                .put("method", request.method().name())
                .put("path", printable(request.path()))
                .put("database", printable(exchange.scope().database()))
                .put("status", status(outcome, request.response()));
        writes.forEach(write -> details.withArrayProperty("writes").add(printable(write)));
        return details;
    }

    private static int status(Future<Reply> outcome, HttpServerResponse response) {
        if (outcome.failed()) {
            return (outcome.cause() instanceof PlinthException refusal ? refusal.code() : ErrorCode.INTERNAL).status();
        }
        return response.headWritten()
                ? response.getStatusCode()
                : outcome.result().status();
    }

    /** So that no choice of characters makes an entry that the database would refuse. */
    private static String printable(String text) {
        return text.substring(0, Math.min(text.length(), LONGEST_PATH)).replaceAll("[\\p{Cc}\\p{Cs}]", "?");
    }
}
