package dev.plinth.gateway.records;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.GetRequest;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The routes of one record, in both styles. */
public final class RecordRoutes {
    private final Bus bus;
    private final Limits limits;

    public RecordRoutes(Bus bus, Limits limits) {
        this.bus = bus;
        this.limits = limits;
    }

    public void mountCollectionStyle(Routes routes) {
        mount(routes, "/api/collections/:table/records", ApiStyle.COLLECTION);
    }

    /** These match any name, so they must come after every built-in route. */
    public void mountShortStyle(Routes routes) {
        mount(routes, "/api/:table", ApiStyle.SHORT);
    }

    private void mount(Routes routes, String table, ApiStyle style) {
        String record = table + "/:id";
        routes.get(record, Audience.BY_RULES, "Get a record").handle(exchange -> get(exchange, style));
        routes.post(table, Audience.BY_RULES, "Create a record").handle(exchange -> write(exchange, style, null));
        routes.put(table, Audience.BY_RULES, "Update the record with this key, or create it")
                .handle(exchange -> write(exchange, style, null));
        routes.patch(record, Audience.BY_RULES, "Update a record")
                .handle(exchange -> write(exchange, style, exchange.recordId()));
        routes.delete(record, Audience.BY_RULES, "Delete a record")
                .handle(exchange -> write(exchange, style, exchange.recordId()));
    }

    private Future<Reply> get(Exchange exchange, ApiStyle style) {
        Selection selection = SelectionTree.read(exchange.parameters(), style.layout(), limits);
        GetRequest request = new GetRequest(
                exchange.scope(),
                exchange.path("table"),
                exchange.recordId(),
                selection,
                exchange.rendering(style.layout()));
        return bus.call(RecordsContract.GET, request).map(style::found);
    }

    private Future<Reply> write(Exchange exchange, ApiStyle style, @Nullable String id) {
        WriteCall call = new WriteCall(
                exchange.context().request().method(),
                style,
                exchange.path("table"),
                id,
                exchange.parameters(),
                exchange.body().json(),
                exchange.header("if-match"));
        WriteRequest request = new WriteRequest(
                exchange.scope(),
                List.of(call.toWrite(limits)),
                false,
                exchange.rendering(style.layout()),
                IdempotencyKey.of(exchange));
        return bus.call(RecordsContract.WRITE, request)
                .map(reply -> style.written(reply.outcomes().getFirst()));
    }
}
