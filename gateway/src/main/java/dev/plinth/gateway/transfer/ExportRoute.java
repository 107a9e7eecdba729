package dev.plinth.gateway.transfer;

import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static dev.plinth.gateway.records.RecordParameters.FIELDS;
import static dev.plinth.gateway.records.RecordParameters.FILTER;
import static dev.plinth.gateway.records.RecordParameters.SORT;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.transfer.ExportRequest;
import dev.plinth.core.contract.transfer.ExportRequest.Format;
import dev.plinth.core.contract.transfer.TransferContract;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.http.ContentDisposition;
import dev.plinth.core.schema.Action;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.FilterParameter;
import io.vertx.core.Future;
import java.util.Map;
import java.util.stream.Stream;

/** Passes an export on as fast as the client takes it. */
public final class ExportRoute {
    private static final Parameter FORMAT =
            Parameter.choice("format", Format.class).with("default", "csv");

    private final Bus bus;
    private final Limits limits;
    private final BodyStreams bodyStreams;

    public ExportRoute(Bus bus, Settings settings) {
        this.bus = bus;
        this.limits = Limits.from(settings);
        this.bodyStreams = new BodyStreams(bus, settings);
    }

    public void mount(Routes routes) {
        String[] mediaTypes = Stream.of(Format.values())
                .map(format -> format.mediaType().replaceFirst(";.*", ""))
                .toArray(String[]::new);
        routes.get("/api/collections/:table/export", BY_RULES, "Export records as a file")
                .forEachTable(Action.LIST)
                .parameters(FORMAT, FILTER, SORT, FIELDS)
                .responds(200, Payload.bytes("The file, streamed.", mediaTypes))
                .handle(this::export);
    }

    private Future<Reply> export(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        ExportRequest request = new ExportRequest(
                exchange.scope(),
                exchange.path("table"),
                requireNonNullElse(parameters.choice(FORMAT, Format.class), Format.CSV),
                FilterParameter.read(parameters, limits),
                SortKey.parse(parameters.text(SORT)),
                PathSyntax.list(parameters.text(FIELDS)),
                exchange.rendering(Rendering.Layout.EXPANDED).bigNumbersAsText());
        Map<String, String> headers = Map.of(
                "content-type", request.format().mediaType(),
                "content-disposition",
                        ContentDisposition.of(
                                true, request.table() + "." + request.format().extension()));
        return bus.call(TransferContract.EXPORT, request)
                .compose(file -> bodyStreams.send(file, exchange, 200, headers));
    }
}
