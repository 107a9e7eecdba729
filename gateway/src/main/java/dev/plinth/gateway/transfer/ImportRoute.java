package dev.plinth.gateway.transfer;

import static dev.plinth.gateway.http.Route.Audience.BY_RULES;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.transfer.FileHints;
import dev.plinth.core.contract.transfer.ImportRequest;
import dev.plinth.core.contract.transfer.ImportStatus;
import dev.plinth.core.contract.transfer.TransferContract;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Streams;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;

/** Offers the body to the query engine, then follows the import to its end. */
public final class ImportRoute {
    private static final Parameter CREATE =
            Parameter.flag("create").describedAs("Makes the table, with inferred types.");
    private static final Parameter ON_CONFLICT = Parameter.choice("onConflict", OnConflict.class);
    private static final Parameter IGNORE_UNKNOWN =
            Parameter.flag("ignoreUnknown").describedAs("Skips columns that the table lacks.");
    private static final Parameter PROGRESS =
            Parameter.flag("progress").describedAs("Sends lines of progress before the result.");
    private static final Parameter ENCODING = Parameter.text("encoding");
    private static final Parameter DELIMITER = Parameter.text("delimiter");
    private static final Parameter HEADER_ROW = Parameter.optionalInteger("headerRow", 1, 0);
    private static final Parameter SHEET = Parameter.text("sheet");
    private static final Parameter DATE_ORDER = Parameter.choice("dateOrder", FileHints.DateOrder.class);
    private static final Parameter DECIMAL = Parameter.choice("decimal", FileHints.DecimalMark.class);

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
        routes.post("/api/collections/:table/import", BY_RULES, "Import a file")
                .streaming()
                .description(
                        "All or nothing. What the parameters do not say about the file is worked out from its content.")
                .parameters(CREATE, ON_CONFLICT, IGNORE_UNKNOWN, PROGRESS)
                .parameters(ENCODING, DELIMITER, HEADER_ROW, SHEET, DATE_ORDER, DECIMAL)
                .accepts(Payload.bytes("CSV, TSV, JSON, JSON Lines or xlsx.", "application/octet-stream"))
                .responds(200, ImportResponse.ImportResult.class, "Every row was imported.")
                .handle(this::run);
    }

    private Future<Reply> run(Exchange exchange) {
        bodyStreams.checkLength(exchange, 0);
        Parameters parameters = exchange.parameters();
        FileHints hints = hints(exchange);
        boolean create = parameters.flag(CREATE);
        boolean update = parameters.choice(ON_CONFLICT, OnConflict.class) == OnConflict.UPDATE;
        boolean ignoreUnknown = parameters.flag(IGNORE_UNKNOWN);
        ImportResponse answer = new ImportResponse(exchange.context().request(), parameters.flag(PROGRESS));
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
        int headerRow = parameters.integer(HEADER_ROW);
        return new FileHints(
                exchange.header("content-type"),
                parameters.text(ENCODING),
                parameters.text(DELIMITER),
                headerRow == 0 ? null : headerRow,
                parameters.text(SHEET),
                parameters.choice(DATE_ORDER, FileHints.DateOrder.class),
                parameters.choice(DECIMAL, FileHints.DecimalMark.class));
    }
}
