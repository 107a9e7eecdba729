package dev.plinth.gateway.files;

import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static dev.plinth.gateway.http.Route.Audience.PUBLIC;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.files.FileRecordsContract.FileRef;
import dev.plinth.core.contract.files.ResumableContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.Map;

/** Resumable uploads by the tus protocol 1.0.0, with its creation, expiration and termination extensions. */
final class TusRoutes {
    private static final String UPLOADS = "/api/files/tus";
    private static final String UPLOAD = UPLOADS + "/:id";
    private static final String VERSION = "1.0.0";
    private static final String BYTES = "application/offset+octet-stream";

    private final Bus bus;
    private final BodyStreams bodyStreams;
    private final long mostBytes;
    private final String publicUrl;

    TusRoutes(Bus bus, BodyStreams bodyStreams, long mostBytes, String publicUrl) {
        this.bus = bus;
        this.bodyStreams = bodyStreams;
        this.mostBytes = mostBytes;
        this.publicUrl = publicUrl;
    }

    void mount(Routes routes) {
        routes.route(HttpMethod.OPTIONS, UPLOADS, PUBLIC, "Describe the tus server")
                .streaming()
                .handle(this::describe);
        add(routes, HttpMethod.POST, UPLOADS, "Begin a resumable upload", this::begin);
        add(routes, HttpMethod.HEAD, UPLOAD, "Ask how far an upload has come", this::progress);
        add(routes, HttpMethod.PATCH, UPLOAD, "Send more of an upload", this::append);
        add(routes, HttpMethod.DELETE, UPLOAD, "Give an upload up", this::cancel);
        add(routes, HttpMethod.POST, UPLOAD, "Act on an upload as X-HTTP-Method-Override says", this::override);
    }

    private static void add(Routes routes, HttpMethod method, String path, String summary, Routes.Action action) {
        routes.route(method, path, BY_RULES, summary).streaming().handle(exchange -> {
            HttpServerResponse response = exchange.context().response().putHeader("tus-resumable", VERSION);
            if (!VERSION.equals(exchange.header("tus-resumable"))) {
                response.putHeader("tus-version", VERSION);
                throw ErrorCode.PRECONDITION_FAILED.because("Send the header Tus-Resumable: " + VERSION + ".");
            }
            return action.handle(exchange).onSuccess(_ -> dropBody(exchange));
        });
    }

    private Future<Reply> describe(Exchange exchange) {
        dropBody(exchange);
        return Future.succeededFuture(Reply.noContent()
                .withHeader("tus-resumable", VERSION)
                .withHeader("tus-version", VERSION)
                .withHeader("tus-extension", "creation,expiration,termination")
                .withHeader("tus-max-size", Long.toString(mostBytes)));
    }

    private Future<Reply> begin(Exchange exchange) {
        ResumableContract.Begin request = new ResumableContract.Begin(
                exchange.caller(),
                number(exchange, "Upload-Length"),
                TusMetadata.read(exchange.header("upload-metadata")));
        return bus.call(ResumableContract.BEGIN, request)
                .map(progress ->
                        reply(201, progress).withHeader("location", publicUrl + UPLOADS + "/" + progress.id()));
    }

    private Future<Reply> progress(Exchange exchange) {
        return bus.call(ResumableContract.PROGRESS, uploadOf(exchange)).map(progress -> {
            Reply reply = reply(200, progress).withHeader("upload-length", Long.toString(progress.length()));
            String metadata = TusMetadata.write(progress.details());
            return metadata.isEmpty() ? reply : reply.withHeader("upload-metadata", metadata);
        });
    }

    private Future<Reply> append(Exchange exchange) {
        if (!BYTES.equalsIgnoreCase(exchange.header("content-type"))) {
            throw ErrorCode.UNSUPPORTED_MEDIA_TYPE.because("Send the bytes as " + BYTES + ".");
        }
        long offset = number(exchange, "Upload-Offset");
        return bodyStreams
                .receive(
                        exchange,
                        body -> bus.call(
                                ResumableContract.APPEND,
                                new ResumableContract.Append(uploadOf(exchange), offset, body)))
                .map(progress -> reply(204, progress));
    }

    private Future<Reply> cancel(Exchange exchange) {
        return bus.call(ResumableContract.CANCEL, uploadOf(exchange)).map(Reply.noContent());
    }

    private Future<Reply> override(Exchange exchange) {
        return switch (requireNonNullElse(exchange.header("x-http-method-override"), "")) {
            case "HEAD" -> progress(exchange);
            case "PATCH" -> append(exchange);
            case "DELETE" -> cancel(exchange);
            default -> throw ErrorCode.METHOD_NOT_ALLOWED.because("An upload takes HEAD, PATCH or DELETE.");
        };
    }

    /** A request that stays paused would keep its connection from taking another. */
    private static void dropBody(Exchange exchange) {
        HttpServerRequest request = exchange.context().request();
        if (!request.isEnded()) {
            request.resume();
        }
    }

    private static FileRef uploadOf(Exchange exchange) {
        return new FileRef(exchange.caller(), exchange.path("id"));
    }

    private static Reply reply(int status, ResumableContract.Progress progress) {
        return new Reply(
                status,
                Map.of(
                        "upload-offset", Long.toString(progress.received()),
                        "upload-expires", CacheValidators.httpDate(progress.expiresAt()),
                        "cache-control", "no-store"),
                List.of());
    }

    private static long number(Exchange exchange, String header) {
        String digits = requireNonNullElse(exchange.header(header), "");
        if (!digits.matches("\\d{1,18}")) {
            throw ErrorCode.INVALID_REQUEST.because("The header " + header + " must be a number of bytes.");
        }
        return Long.parseLong(digits);
    }
}
