package dev.plinth.gateway.records;

import static dev.plinth.gateway.http.Exchange.PREFER;
import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static dev.plinth.gateway.records.RecordParameters.DEEP;
import static dev.plinth.gateway.records.RecordParameters.EXPAND;
import static dev.plinth.gateway.records.RecordParameters.FIELDS;
import static dev.plinth.gateway.records.RecordParameters.IF_MATCH;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.RecordsContract.GetRequest;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.schema.Action;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Body;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteBuilder;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The routes of one record, in both styles. */
public final class RecordRoutes {
    private final Bus bus;
    private final Limits limits;
    private final HiddenRoutes hiddenRoutes;

    public RecordRoutes(Bus bus, Limits limits, HiddenRoutes hiddenRoutes) {
        this.bus = bus;
        this.limits = limits;
        this.hiddenRoutes = hiddenRoutes;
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
        boolean isShort = style == ApiStyle.SHORT;
        Parameter[] selection = isShort ? new Parameter[] {FIELDS} : new Parameter[] {FIELDS, EXPAND};

        routes.get(record, BY_RULES, "Get a record")
                .forEachTable(Action.VIEW)
                .parameters(selection)
                .parameters(DEEP, PREFER)
                .responds(200, style.shape(), "The record.")
                .handle(exchange -> get(exchange, style));
        routes.post(table, BY_RULES, "Create a record")
                .forEachTable(Action.CREATE)
                .parameters(selection)
                .parameters(IdempotencyKey.HEADER)
                .accepts(values("create"))
                .responds(isShort ? 200 : 201, style.shape(), "The new record.")
                .handle(exchange -> write(exchange, style, null));

        RouteBuilder<Body, Reply> upsert = routes.put(table, BY_RULES, "Update the record with this key, or create it")
                .forEachTable(Action.CREATE)
                .parameters(selection)
                .parameters(IdempotencyKey.HEADER)
                .accepts(values("upsert"))
                .responds(200, style.shape(), isShort ? "The record." : "The updated record.");
        if (!isShort) {
            upsert.responds(201, style.shape(), "The new record.");
        }
        upsert.handle(exchange -> write(exchange, style, null));

        routes.patch(record, BY_RULES, "Update a record")
                .forEachTable(Action.UPDATE)
                .parameters(selection)
                .parameters(IF_MATCH, IdempotencyKey.HEADER)
                .accepts(values("update"))
                .responds(200, style.shape(), "The updated record.")
                .handle(exchange -> write(exchange, style, exchange.recordId()));
        routes.delete(record, BY_RULES, "Delete a record")
                .forEachTable(Action.DELETE)
                .parameters(IF_MATCH)
                .responds(
                        isShort ? 200 : 204,
                        isShort
                                ? Payload.json(style.shape(), "The key of the deleted record.")
                                : Payload.none("Deleted."))
                .handle(exchange -> write(exchange, style, exchange.recordId()));
    }

    private static Payload values(String form) {
        return Payload.json(new Shape.OfTable(form), null);
    }

    private Future<Reply> get(Exchange exchange, ApiStyle style) {
        Selection selection = RecordParameters.selection(exchange.parameters(), style.layout(), limits);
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
                exchange.header(IF_MATCH));
        WriteRequest request = new WriteRequest(
                exchange.scope(),
                List.of(call.toWrite(limits)),
                false,
                exchange.rendering(style.layout()),
                IdempotencyKey.of(exchange));
        return bus.call(RecordsContract.WRITE, request)
                .compose(reply -> hiddenRoutes
                        .after(request.writes())
                        .map(warnings -> style.written(reply.outcomes().getFirst(), warnings.getFirst())));
    }
}
