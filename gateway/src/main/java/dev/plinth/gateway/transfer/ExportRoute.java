package dev.plinth.gateway.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.transfer.ExportRequest;
import dev.plinth.core.contract.transfer.ExportRequest.Format;
import dev.plinth.core.contract.transfer.TransferContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Names;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Chunk;
import dev.plinth.core.stream.Streams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.FilterParameter;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.net.URLEncoder;

/** Passes an export on as fast as the client takes it. */
final class ExportRoute implements Routes.Action {
    private final Bus bus;
    private final Limits limits;
    private final Streams<Chunk> downloads;

    ExportRoute(Bus bus, Settings settings) {
        this.bus = bus;
        this.limits = Limits.from(settings);
        this.downloads = new Streams<>(bus, Chunk.class, settings);
    }

    @Override
    public Future<Reply> handle(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        ExportRequest request = new ExportRequest(
                exchange.scope(),
                exchange.path("table"),
                requireNonNullElse(Choice.read(parameters, "format", Format.class), Format.CSV),
                FilterParameter.read(parameters, limits),
                SortKey.parse(parameters.text("sort")),
                Names.list(parameters.text("fields")),
                exchange.rendering(Rendering.Layout.EXPANDED).bigNumbersAsText());
        HttpServerResponse response = exchange.context().response();
        return bus.call(TransferContract.EXPORT, request)
                .compose(file -> Streams.drain(downloads.open(file), chunk -> send(chunk, request, response)))
                .map(Reply.ALREADY_SENT);
    }

    /** The head waits for the first bytes, so that a refusal before them still gets its own status. */
    private static Future<?> send(Chunk chunk, ExportRequest request, HttpServerResponse response) {
        if (response.closed()) {
            return Future.failedFuture(clientLeft());
        }
        if (chunk.bytes().length == 0 && !chunk.last()) {
            return Future.succeededFuture();
        }
        if (!response.headWritten()) {
            response.setChunked(true)
                    .putHeader(HttpHeaders.CONTENT_TYPE, request.format().mediaType())
                    .putHeader(HttpHeaders.CONTENT_DISPOSITION, disposition(request))
                    .putHeader("x-content-type-options", "nosniff");
        }
        Buffer bytes = Buffer.buffer(chunk.bytes());
        return (chunk.last() ? response.end(bytes) : response.write(bytes))
                .recover(_ -> Future.failedFuture(clientLeft()));
    }

    private static String disposition(ExportRequest request) {
        String name = request.table() + "." + request.format().extension();
        String encoded = URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("*", "%2A");
        return "attachment; filename=\"" + name.replaceAll("[^\\w.-]", "_") + "\"; filename*=UTF-8''" + encoded;
    }

    private static PlinthException clientLeft() {
        return ErrorCode.INVALID_REQUEST.because("The connection closed during the export.");
    }
}
