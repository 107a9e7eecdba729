package dev.plinth.gateway.transfer;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.transfer.FileHints;
import dev.plinth.core.contract.transfer.ImportRequest;
import dev.plinth.core.contract.transfer.ImportStatus;
import dev.plinth.core.contract.transfer.TransferContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Chunk;
import dev.plinth.core.stream.ReadStreamSource;
import dev.plinth.core.stream.Streams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;

/** Offers the body to the query engine, then follows the import to its end. */
final class ImportRoute implements Routes.Action {
    private final Bus bus;
    private final Limits limits;
    private final Streams<Chunk> uploads;
    private final Streams<ImportStatus> statuses;

    private enum OnConflict {
        FAIL,
        UPDATE
    }

    ImportRoute(Bus bus, Settings settings) {
        this.bus = bus;
        this.limits = Limits.from(settings);
        this.uploads = new Streams<>(bus, Chunk.class, settings);
        this.statuses = new Streams<>(bus, ImportStatus.class, settings);
    }

    @Override
    public Future<Reply> handle(Exchange exchange) {
        checkLength(exchange);
        Parameters parameters = exchange.parameters();
        FileHints hints = hints(exchange);
        boolean create = parameters.flag("create");
        boolean update = Choice.read(parameters, "onConflict", OnConflict.class) == OnConflict.UPDATE;
        boolean ignoreUnknown = parameters.flag("ignoreUnknown");
        ImportAnswer answer = new ImportAnswer(exchange.context().response(), parameters.flag("progress"));
        return uploads.offer(
                        new ReadStreamSource(bus.vertx(), exchange.context().request(), uploads.patience()))
                .compose(file -> bus.call(
                                TransferContract.IMPORT,
                                new ImportRequest(
                                        exchange.scope(),
                                        exchange.path("table"),
                                        file,
                                        hints,
                                        create,
                                        update,
                                        ignoreUnknown))
                        .compose(progress -> Streams.drain(statuses.open(progress), answer::report))
                        .onFailure(_ -> uploads.open(file).close()))
                .compose(answer::succeed, answer::fail);
    }

    private void checkLength(Exchange exchange) {
        String declared = exchange.header("content-length");
        if (declared != null && Long.parseLong(declared) > limits.fileBytes()) {
            throw ErrorCode.PAYLOAD_TOO_LARGE.because(
                    "The file is larger than " + limits.fileBytes() + " bytes (MAX_FILE_SIZE).");
        }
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
                Choice.read(parameters, "dateOrder", FileHints.DateOrder.class),
                Choice.read(parameters, "decimal", FileHints.DecimalMark.class));
    }
}
