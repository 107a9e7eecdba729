package dev.plinth.core.bus;

import com.fasterxml.jackson.core.type.TypeReference;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The body of a message from one typed bus to another. */
sealed interface Payload {
    /** Within a process: the sender's own record, and the request that it is sent for. */
    record Value(Object value, @Nullable Trace trace) implements Payload {}

    /** Between processes: JSON, which the receiver reads as the type that it expects. No class name crosses. */
    record Encoded(byte[] json) implements Payload {
        static Encoded of(Object value) {
            return new Encoded(Json.bytes(value));
        }
    }

    /**
     * Reads any body that a contract accepts: a payload, or another program's {@code JsonObject} or {@code Buffer}.
     *
     * @throws UncheckedIOException when it is not the JSON of that type
     */
    static <T> T read(@Nullable Object body, Class<T> type) {
        T read = switch (body) {
            case Value value -> type.cast(value.value());
            case Encoded encoded -> Json.read(encoded.json(), type);
            case JsonObject object -> Json.read(object.toBuffer().getBytes(), type);
            case Buffer buffer -> Json.read(buffer.getBytes(), type);
            case null, default -> null;
        };
        if (read == null) {
            throw new UncheckedIOException(new IOException("The body is no JSON object."));
        }
        return read;
    }

    /** The reply in the form that another program's request had. */
    static Object replyToProgram(@Nullable Object request, Object reply) {
        return request instanceof Buffer ? Buffer.buffer(Json.bytes(reply)) : jsonObject(reply);
    }

    static JsonObject jsonObject(Object value) {
        return new JsonObject(Json.MAPPER.convertValue(value, new TypeReference<Map<String, Object>>() {}));
    }
}
