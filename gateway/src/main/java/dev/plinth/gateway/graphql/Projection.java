package dev.plinth.gateway.graphql;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.SerializerProvider;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.graphql.plan.Shape;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Rewrites one rendered value under the keys, and in the order, that an operation selected. */
final class Projection {
    private final long limit;
    private final long used;
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream(1024);

    /** Aliases can repeat a value many times over, so the size is checked as it grows. */
    Projection(long limit, long used) {
        this.limit = limit;
        this.used = used;
    }

    byte[] apply(byte[] json, Shape shape) {
        if (shape instanceof Shape.AsItIs) {
            checkRoom(json.length);
            return json;
        }
        try (JsonGenerator out = Json.MAPPER.createGenerator(bytes)) {
            write(Json.read(json, JsonNode.class), shape, out, Json.MAPPER.getSerializerProviderInstance());
        } catch (IOException unwritable) {
            throw new UncheckedIOException(unwritable);
        }
        checkRoom(bytes.size());
        return bytes.toByteArray();
    }

    private void write(JsonNode value, Shape shape, JsonGenerator out, SerializerProvider provider) throws IOException {
        checkRoom(bytes.size());
        switch (shape) {
            case Shape.TypeName type -> out.writeString(type.name());
            case Shape.Fields fields
            when value.isObject() -> {
                out.writeStartObject();
                for (Shape.Member member : fields.members()) {
                    out.writeFieldName(member.key());
                    write(value.path(member.source()), member.shape(), out, provider);
                }
                out.writeEndObject();
            }
            case Shape.Fields _
            when value.isArray() -> {
                out.writeStartArray();
                for (JsonNode item : value) {
                    write(item, shape, out, provider);
                }
                out.writeEndArray();
            }
            case Shape.Fields _ -> out.writeNull();
            // A missing node writes itself as null.
            case Shape.AsItIs _ -> value.serialize(out, provider);
        }
    }

    private void checkRoom(int size) {
        if (used + size > limit) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The response would be larger than " + limit
                    + " bytes (MAX_GRAPHQL_RESPONSE_SIZE). Select fewer fields, or lower a limit.");
        }
    }
}
