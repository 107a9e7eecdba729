package dev.plinth.gateway.auth;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.AuditReports;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.Audit;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.function.Function;

/**
 * Reports to the audit log every change that an admin asks of an admins' route, and every write that names the accounts
 * or the roles. It tells the route and the outcome, never a body, which may hold secrets.
 */
public final class AuditTrail implements Routes.Observation {

    private static final int LONGEST_PATH = 500;

    private final Bus bus;

    private record Attempt(String kind, Exchange exchange, Scope scope, List<String> writes) {}

    public AuditTrail(Bus bus) {
        this.bus = bus;
    }

    @Override
    public Routes.Action observe(Route route, Routes.Action action) {
        return switch (route.audit()) {
            case Audit.None _ -> action;
            case Audit.AdminRequest _ ->
                exchange -> exchange.caller().privileged()
                        ? recorded("admin.request", exchange, action, List.of())
                        : action.handle(exchange);
            case Audit.AccountWrites(Function<Exchange, List<String>> named) ->
                exchange -> {
                    List<String> writes = named.apply(exchange);
                    return writes.isEmpty()
                            ? action.handle(exchange)
                            : recorded(AuditContract.ACCOUNTS_WRITE, exchange, action, writes);
                };
        };
    }

    /**
     * Makes the write of one GraphQL mutation, of which the route shows neither the table nor the outcome.
     *
     * @param exchange the request that brought it, or that opened its socket
     */
    public Future<WriteReply> mutate(Exchange exchange, WriteRequest request) {
        Future<WriteReply> outcome = bus.call(RecordsContract.WRITE, request);
        Write write = request.writes().getFirst();
        if (!AuditContract.covers(write.table())) {
            return outcome;
        }
        String verb = write instanceof Write.Create ? "create" : write instanceof Write.Delete ? "delete" : "update";
        Attempt attempt = new Attempt(
                AuditContract.ACCOUNTS_WRITE, exchange, request.scope(), List.of(verb + "_" + write.table()));
        return outcome.eventually(() -> report(attempt, outcome.map(200)));
    }

    /** The answer waits for the entry. */
    private Future<Reply> recorded(String kind, Exchange exchange, Routes.Action action, List<String> writes) {
        HttpServerResponse response = exchange.context().response();
        Future<Reply> outcome = Future.succeededFuture(exchange).compose(action::handle);
        return outcome.eventually(() -> report(
                new Attempt(kind, exchange, exchange.scope(), writes),
                outcome.map(reply -> response.headWritten() ? response.getStatusCode() : reply.status())));
    }

    /** An admin's refused attempts are recorded too; anyone else's changed nothing. A replica can record none. */
    private Future<Nothing> report(Attempt attempt, Future<Integer> status) {
        Caller caller = attempt.scope().caller();
        return status.transform(outcome -> {
            if (outcome.failed()
                    && (!caller.privileged()
                            || PlinthException.hasCode(outcome.cause(), ErrorCode.READ_ONLY_REPLICA))) {
                return Future.succeededFuture(Nothing.NOTHING);
            }
            ObjectNode details = describe(attempt, outcome.succeeded() ? outcome.result() : statusOf(outcome.cause()));
            return AuditReports.report(
                    bus, caller, attempt.kind(), attempt.exchange().client(), details);
        });
    }

    private static ObjectNode describe(Attempt attempt, int status) {
        HttpServerRequest request = attempt.exchange().context().request();
        ObjectNode details = Json.object()
                .put("method", request.method().name())
                .put("path", printable(request.path()))
                .put("database", printable(attempt.scope().database()))
                .put("status", status);
        attempt.writes().forEach(write -> details.withArrayProperty("writes").add(printable(write)));
        return details;
    }

    private static int statusOf(Throwable failure) {
        return failure instanceof PlinthException refusal ? refusal.status() : ErrorCode.INTERNAL.status();
    }

    /** So that no choice of characters makes an entry that the database would refuse. */
    private static String printable(String text) {
        return text.substring(0, Math.min(text.length(), LONGEST_PATH)).replaceAll("[\\p{Cc}\\p{Cs}]", "?");
    }
}
