package dev.plinth.gateway.transfer;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.transfer.FileHints;
import dev.plinth.core.contract.transfer.ImportRequest;
import dev.plinth.core.contract.transfer.ImportStatus;
import dev.plinth.core.contract.transfer.TransferContract;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Streams;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;

/** Offers the body to the query engine, then follows the import to its end. */
public final class ImportRoute {
    private final Bus bus;
    private final BodyStreams bodyStreams;
    private final Streams<ImportStatus> statuses;

    private enum OnConflict {
        FAIL,
        UPDATE
    }

    public ImportRoute(Bus bus, Settings settings) {
        this.bus = bus;
        this.bodyStreams = new BodyStreams(bus, settings);
        this.statuses = new Streams<>(bus, ImportStatus.class, settings);
    }

    public void mount(Routes routes) {
        routes.post("/api/collections/:table/import", Route.Audience.BY_RULES, "Import a file")
                .streaming()
                .handle(this::run);
    }

    private Future<Reply> run(Exchange exchange) {
        bodyStreams.checkLength(exchange, 0);
        Parameters parameters = exchange.parameters();
        FileHints hints = hints(exchange);
        boolean create = parameters.flag("create");
        boolean update = parameters.choice("onConflict", OnConflict.class) == OnConflict.UPDATE;
        boolean ignoreUnknown = parameters.flag("ignoreUnknown");
        ImportResponse answer = new ImportResponse(exchange.context().request(), parameters.flag("progress"));
        return bodyStreams
                .receive(
                        exchange,
                        file -> bus.call(
                                        TransferContract.IMPORT,
                                        new ImportRequest(
                                                exchange.scope(),
                                                exchange.path("table"),
                                                file,
                                                hints,
                                                create,
                                                update,
                                                ignoreUnknown))
                                .compose(progress -> Streams.drain(statuses.open(progress), answer::report)))
                .compose(answer::succeed, answer::fail);
    }

    private static FileHints hints(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        int headerRow = parameters.integer("headerRow", 0, 1);
        return new FileHints(
                exchange.header("content-type"),
                parameters.text("encoding"),
                parameters.text("delimiter"),
                headerRow == 0 ? null : headerRow,
                parameters.text("sheet"),
                parameters.choice("dateOrder", FileHints.DateOrder.class),
                parameters.choice("decimal", FileHints.DecimalMark.class));
    }
}
