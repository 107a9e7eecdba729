package dev.plinth.gateway.graphql;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.SerializerProvider;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.graphql.plan.ResultShape;
import java.io.IOException;

/** Rewrites one rendered value under the keys, and in the order, that an operation selected. */
final class ResultProjection {
    private final AnswerMemory memory;
    private final long limit;
    private final long used;

    /** Aliases can repeat a value many times over, so the size is checked as it grows. */
    ResultProjection(AnswerMemory memory, long limit, long used) {
        this.memory = memory;
        this.limit = limit;
        this.used = used;
    }

    byte[] apply(byte[] json, ResultShape shape) {
        if (shape instanceof ResultShape.AsItIs) {
            checkRoom(json.length);
            return json;
        }
        return apply(memory.parse(json, JsonNode.class), shape);
    }

    byte[] apply(JsonNode value, ResultShape shape) {
        return memory.render(
                out -> write(value, shape, out, Json.MAPPER.getSerializerProviderInstance()), this::checkRoom);
    }

    private void write(JsonNode value, ResultShape shape, JsonGenerator out, SerializerProvider provider)
            throws IOException {
        switch (shape) {
            case ResultShape.TypeName type -> out.writeString(type.name());
            case ResultShape.Fields fields
            when value.isObject() -> {
                out.writeStartObject();
                for (ResultShape.Member member : fields.members()) {
                    out.writeFieldName(member.key());
                    write(value.path(member.source()), member.shape(), out, provider);
                }
                out.writeEndObject();
            }
            case ResultShape.Fields _
            when value.isArray() -> {
                out.writeStartArray();
                for (JsonNode item : value) {
                    write(item, shape, out, provider);
                }
                out.writeEndArray();
            }
            case ResultShape.Fields _ -> out.writeNull();
            // A missing node writes itself as null.
            case ResultShape.AsItIs _ -> value.serialize(out, provider);
        }
    }

    private void checkRoom(long size) {
        if (used + size > limit) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The response would be larger than " + limit
                    + " bytes (MAX_GRAPHQL_RESPONSE_SIZE). Select fewer fields, or lower a limit.");
        }
    }
}
