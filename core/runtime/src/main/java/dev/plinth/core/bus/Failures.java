package dev.plinth.core.bus;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A refusal on the event bus: a {@link ReplyException} whose code is the HTTP status, and whose message is JSON. */
final class Failures {
    private static final Logger log = LoggerFactory.getLogger(Failures.class);

    private Failures() {}

    private record Reason(
            @Nullable String code,
            @Nullable String message,
            @Nullable ObjectNode details) {}

    static ReplyException refusing(Throwable failure) {
        PlinthException refusal = PlinthException.from(failure);
        Reason reason = new Reason(refusal.code().name(), refusal.getMessage(), refusal.details());
        return new ReplyException(
                ReplyFailure.RECIPIENT_FAILURE,
                refusal.status(),
                Json.tree(reason).toString());
    }

    /** Says that the call was not begun, so that any other node may be asked. */
    static ReplyException declining(String reason) {
        return new ReplyException(ReplyFailure.NO_HANDLERS, ErrorCode.UNAVAILABLE.status(), reason);
    }

    static boolean wasNotBegun(Throwable failure) {
        return failure instanceof ReplyException reply && reply.failureType() == ReplyFailure.NO_HANDLERS;
    }

    /** What the caller of an endpoint is told. */
    static PlinthException explain(Endpoint<?, ?> endpoint, Throwable failure) {
        if (!(failure instanceof ReplyException reply)) {
            return PlinthException.from(failure);
        }
        return switch (reply.failureType()) {
            case RECIPIENT_FAILURE -> refusal(reply.failureCode(), String.valueOf(reply.getMessage()));
            case TIMEOUT -> Outages.timedOut(endpoint.address(), endpoint.timeout());
            case NO_HANDLERS, ERROR -> Outages.unavailable(endpoint.address());
        };
    }

    /** Jackson's own message may quote a user's values. */
    static String placeOf(UncheckedIOException unreadable) {
        return unreadable.getCause() instanceof JsonMappingException mapping ? mapping.getPathReference() : "";
    }

    static PlinthException unreadableReply(Endpoint<?, ?> endpoint, UncheckedIOException unreadable) {
        log.warn("Cannot read a reply from {}. {}", endpoint.address(), placeOf(unreadable));
        return Outages.unreadable(endpoint.address());
    }

    /** Another program refuses in plain text, with {@code message.fail(status, text)}. */
    private static PlinthException refusal(int status, String text) {
        return reason(text)
                .filter(reason -> reason.code() != null && reason.message() != null)
                .map(reason -> new PlinthException(
                        code(requireNonNull(reason.code()), status),
                        requireNonNull(reason.message()),
                        requireNonNullElse(reason.details(), Json.object())))
                .orElseGet(() -> PlinthException.refusedByScript(status, text));
    }

    private static Optional<Reason> reason(String text) {
        try {
            return Optional.ofNullable(Json.MAPPER.readValue(text, Reason.class));
        } catch (JsonProcessingException plainText) {
            return Optional.empty();
        }
    }

    /** The status stands in for a code that only a newer node knows. */
    private static ErrorCode code(String name, int status) {
        return Stream.of(ErrorCode.values())
                .filter(known -> known.name().equals(name))
                .findFirst()
                .or(() -> Stream.of(ErrorCode.values())
                        .filter(known -> known.status() == status)
                        .findFirst())
                .orElse(status < 500 ? ErrorCode.INVALID_REQUEST : ErrorCode.INTERNAL);
    }
}
