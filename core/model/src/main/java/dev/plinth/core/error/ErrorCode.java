package dev.plinth.core.error;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;

/** Every kind of refusal, with its HTTP status. The names are part of the public API. */
public enum ErrorCode {
    INVALID_REQUEST(400),
    INVALID_FILTER(400),
    INVALID_VALUE(400),
    INVALID_SCHEMA(400),
    INVALID_FILE(400),
    UNKNOWN_FIELD(400),
    LIMIT_EXCEEDED(400),
    UNSUPPORTED(400),
    /** A script called {@code ctx.fail}, which picks the status. */
    SCRIPT_REFUSED(400),
    UNAUTHENTICATED(401),
    INVALID_CREDENTIALS(401),
    INVALID_TOKEN(401),
    FORBIDDEN(403),
    READ_ONLY_REPLICA(403),
    NOT_FOUND(404),
    TABLE_NOT_FOUND(404),
    DATABASE_NOT_FOUND(404),
    METHOD_NOT_ALLOWED(405),
    /** The client was too slow to send its request. */
    REQUEST_TIMEOUT(408),
    CONFLICT(409),
    UNIQUE_VIOLATION(409),
    FOREIGN_KEY_VIOLATION(409),
    /** Rows that already exist stand in the way of a schema change. */
    SCHEMA_CONFLICT(409),
    /** The events that were asked for are past their retention. */
    GAP(410),
    PRECONDITION_FAILED(412),
    PAYLOAD_TOO_LARGE(413),
    UNSUPPORTED_MEDIA_TYPE(415),
    RANGE_NOT_SATISFIABLE(416),
    SCHEMA_CONFIRM_REQUIRED(422),
    RATE_LIMITED(429),
    /** The client went before its answer. Only the log and the metrics show it. */
    CANCELLED(499),
    INTERNAL(500),
    /** A script threw, or went past a limit. */
    SCRIPT_FAILED(500),
    UNAVAILABLE(503),
    OVERLOADED(503),
    TIMEOUT(503),
    /** The transaction lost a deadlock and was undone; running it again is safe. */
    CONTENDED(503),
    /** A statement was planned for a schema that has changed since. Callers see it only when retries run out. */
    SCHEMA_CHANGED(503),
    STORAGE_FULL(507);

    private final int status;

    ErrorCode(int status) {
        this.status = status;
    }

    public int status() {
        return status;
    }

    /** The refusal to throw. The message names the field, position or limit, and what to do about it. */
    public PlinthException because(String message) {
        return new PlinthException(this, message, JsonNodeFactory.instance.objectNode());
    }
}
