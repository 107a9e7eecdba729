package dev.plinth.gateway.records;

import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.value.Digests;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import io.vertx.core.http.HttpServerRequest;
import org.jspecify.annotations.Nullable;

/** Reads the {@code Idempotency-Key} header. */
final class IdempotencyKey {
    private static final int LONGEST = 255;

    static final Parameter HEADER = Parameter.header("Idempotency-Key")
            .describedAs("A repeat of the request gets the first answer, and writes nothing.")
            .with("maxLength", LONGEST)
            .sharedAs("idempotencyKey");

    private IdempotencyKey() {}

    static WriteRequest.@Nullable Idempotency of(Exchange exchange) {
        String key = exchange.header(HEADER);
        if (key == null) {
            return null;
        }
        if (key.isBlank() || key.length() > LONGEST) {
            throw ErrorCode.INVALID_REQUEST.because("Idempotency-Key must have 1 to " + LONGEST + " characters.");
        }
        HttpServerRequest request = exchange.context().request();
        return new WriteRequest.Idempotency(
                key,
                request.method() + " " + request.uri() + " "
                        + Digests.sha256(exchange.body().bytes()));
    }
}
