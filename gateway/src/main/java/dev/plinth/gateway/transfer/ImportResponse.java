package dev.plinth.gateway.transfer;

import dev.plinth.core.contract.transfer.ExportRequest;
import dev.plinth.core.contract.transfer.ImportStatus;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.ErrorReplies;
import dev.plinth.gateway.http.Reply;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.Locale;

/**
 * The response to an import: one JSON object, or, when progress is asked for and the work lasts, lines of JSON that
 * end with that object. Once a line has gone out the status is 200, so a refusal is the last line instead.
 */
final class ImportResponse {
    private final HttpServerRequest request;
    private final HttpServerResponse response;
    private final boolean showsProgress;

    record ImportResult(long imported, List<String> warnings) {}

    ImportResponse(HttpServerRequest request, boolean showsProgress) {
        this.request = request;
        this.response = request.response();
        this.showsProgress = showsProgress;
    }

    /** Fails when the client has left, which undoes the import. */
    Future<?> report(ImportStatus status) {
        if (response.closed()) {
            return Future.failedFuture(ErrorCode.INVALID_REQUEST.because("The connection closed during the import."));
        }
        if (!showsProgress || status.last() || status.phase() == ImportStatus.Phase.RECEIVING) {
            return Future.succeededFuture();
        }
        if (!response.headWritten()) {
            response.setChunked(true).putHeader(HttpHeaders.CONTENT_TYPE, ExportRequest.Format.JSONL.mediaType());
        }
        return response.write(line(Json.object()
                .put("phase", status.phase().name().toLowerCase(Locale.ROOT))
                .put("rows", status.done())
                .put("total", status.total())));
    }

    Future<Reply> succeed(ImportStatus status) {
        ImportResult result = new ImportResult(status.done(), status.warnings());
        return response.headWritten() ? endWith(result) : Future.succeededFuture(Reply.ok(result));
    }

    Future<Reply> fail(Throwable failure) {
        if (!response.headWritten() || response.closed()) {
            return Future.failedFuture(failure);
        }
        return endWith(ErrorReplies.body(request, PlinthException.from(failure)));
    }

    private Future<Reply> endWith(Object last) {
        return response.end(line(last)).map(Reply.ALREADY_SENT);
    }

    private static Buffer line(Object value) {
        return Buffer.buffer(Json.bytes(value)).appendString("\n");
    }
}
