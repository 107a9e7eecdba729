package dev.plinth.core.error;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A refusal that is safe to show to the caller. It is an expected outcome, so it records no stack trace. */
public final class PlinthException extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final Logger log = LoggerFactory.getLogger(PlinthException.class);

    private final ErrorCode code;
    private final ObjectNode details;

    public PlinthException(ErrorCode code, String message, ObjectNode details) {
        super(message, null, false, false);
        this.code = code;
        this.details = details;
    }

    /** Any other failure is a fault of ours: it is logged here, and the caller learns nothing of its content. */
    public static PlinthException from(Throwable failure) {
        if (failure instanceof PlinthException refusal) {
            return refusal;
        }
        log.error("Unexpected failure", failure);
        return ErrorCode.INTERNAL.because("The server met an unexpected error; its log has the details.");
    }

    /** The one refusal whose status is not its code's. */
    public static PlinthException refusedByScript(int status, String message) {
        return ErrorCode.SCRIPT_REFUSED.because(message).with("status", Math.clamp(status, 400, 599));
    }

    public static boolean hasCode(Throwable failure, ErrorCode code) {
        return failure instanceof PlinthException refusal && refusal.code == code;
    }

    public ErrorCode code() {
        return code;
    }

    public int status() {
        return code == ErrorCode.SCRIPT_REFUSED ? details.path("status").asInt(code.status()) : code.status();
    }

    public ObjectNode details() {
        return details;
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }

    public PlinthException with(String detail, String value) {
        return with(detail, TextNode.valueOf(value));
    }

    public PlinthException with(String detail, long value) {
        return with(detail, LongNode.valueOf(value));
    }

    public PlinthException with(String detail, JsonNode value) {
        return new PlinthException(code, getMessage(), details.deepCopy().set(detail, value));
    }

    /** The same refusal, saying where it arose: {@code at("Line 3")}. */
    public PlinthException at(String place) {
        return new PlinthException(code, place + ": " + getMessage(), details);
    }
}
