package dev.plinth.gateway.http;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Examples;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.RefusalLog;
import dev.plinth.gateway.connection.Connection;
import io.netty.handler.codec.TooLongFrameException;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one place where a failure becomes a response. */
public final class ErrorReplies {
    private static final Logger log = LoggerFactory.getLogger(ErrorReplies.class);

    /** What {@link #body} writes. */
    @Named("Error")
    public record ErrorBody(
            int status,
            @Examples("UNKNOWN_FIELD") String code,

            @Doc("Names the field, position or limit, and what to do.")
            String message,

            ObjectNode details,
            String requestId) {}

    private ErrorReplies() {}

    public static void send(HttpServerRequest request, Throwable failure) {
        HttpServerResponse response = request.response();
        if (response.closed() || response.ended()) {
            return;
        }
        PlinthException refusal = PlinthException.from(failure);
        String requestId = RequestIds.of(request);
        if (refusal.code() == ErrorCode.INTERNAL) {
            log.error("Request {} ({} {}) failed", requestId, request.method(), request.path());
        }
        RefusalLog.answered(refusal);
        if (response.headWritten()) {
            // Ending the response normally would make a truncated stream look complete.
            Connection.of(request).abort();
            return;
        }
        reply(refusal, body(refusal, requestId)).send(request);
        if (!request.isEnded()) {
            // Drops what is left of the body, since many clients read no answer until they have sent it all.
            request.handler(null).resume();
        }
    }

    /** For what the router refuses before any handler runs. */
    static void sendUnrouted(RoutingContext context, int status) {
        HttpServerRequest request = context.request();
        String route = request.method() + " " + Json.excerpt(TextNode.valueOf(request.path()));
        send(
                request,
                switch (status) {
                    case 400 ->
                        ErrorCode.INVALID_REQUEST.because(
                                "The URL or a header is malformed; check its percent-encoding.");
                    case 404 -> ErrorCode.NOT_FOUND.because("There is no route " + route + ".");
                    case 405 ->
                        ErrorCode.METHOD_NOT_ALLOWED.because(
                                "There is no route " + route + "; the path takes another method.");
                    default ->
                        requireNonNullElse(
                                context.failure(), new IllegalStateException("Status " + status + " for " + route));
                });
    }

    /** For what is not even HTTP, or has a line too long to read. */
    public static void sendUnreadable(HttpServerRequest request) {
        if (request.decoderResult().cause() instanceof TooLongFrameException) {
            RefusalLog.answered(
                    ErrorCode.LIMIT_EXCEEDED.because("The URL or the headers are too long."),
                    Connection.of(request).network());
        }
        request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        PlinthException refusal =
                ErrorCode.INVALID_REQUEST.because("The request is not valid HTTP, or its URL or headers are too long.");
        reply(refusal, body(refusal, "")).send(request);
        request.connection().close();
    }

    /** The keys that every error has, for a route that adds some, or sends them in a stream. */
    public static ObjectNode body(HttpServerRequest request, PlinthException refusal) {
        RefusalLog.answered(refusal);
        return body(refusal, RequestIds.of(request));
    }

    /** A refusal's status and headers, around a body in whichever shape its route speaks. */
    public static Reply reply(PlinthException refusal, ObjectNode body) {
        Reply reply = Reply.json(refusal.status(), body);
        return switch (refusal.status()) {
            case 401 -> reply.withHeader("www-authenticate", "Bearer");
            case 429, 503 ->
                reply.withHeader(
                        "retry-after", refusal.details().path("retry_after").asText("1"));
            default -> reply;
        };
    }

    private static ObjectNode body(PlinthException refusal, String requestId) {
        ObjectNode body = Json.object()
                .put("status", refusal.status())
                .put("code", refusal.code().name())
                .put("message", refusal.getMessage());
        body.set("details", refusal.details());
        return body.put("requestId", requestId);
    }
}
