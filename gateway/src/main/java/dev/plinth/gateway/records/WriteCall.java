package dev.plinth.gateway.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.Parameters;
import io.vertx.core.http.HttpMethod;
import org.jspecify.annotations.Nullable;

/** A write as HTTP spells it, whether it is a request of its own or one line of a batch. */
record WriteCall(
        HttpMethod method,
        ApiStyle style,
        String table,
        @Nullable String id,
        Parameters parameters,
        JsonNode body,
        @Nullable String ifMatch) {

    Write toWrite(Limits limits) {
        if (ifMatch != null && method.equals(HttpMethod.PUT)) {
            throw ErrorCode.INVALID_REQUEST.because("PUT cannot check If-Match. Send a PATCH to the record's URL.");
        }
        Selection selection = RecordParameters.selection(parameters, style.layout(), limits);
        return switch (method.name()) {
            case "POST" -> withoutId(new Write.Create(table, values(), selection));
            case "PUT" -> withoutId(new Write.Upsert(table, values(), selection));
            case "PATCH" -> new Write.Update(table, requiredId(), values(), ifMatch, selection);
            case "DELETE" -> new Write.Delete(table, requiredId(), ifMatch);
            default -> throw new IllegalArgumentException(method + " is no write");
        };
    }

    private ObjectNode values() {
        if (body instanceof ObjectNode values) {
            return values;
        }
        throw ErrorCode.INVALID_REQUEST.because("The body must be one JSON object; /api/batch takes several.");
    }

    private Write withoutId(Write write) {
        if (id != null) {
            throw ErrorCode.INVALID_REQUEST.because(method + " takes the table's URL, with no id.");
        }
        return write;
    }

    private String requiredId() {
        if (id == null) {
            throw ErrorCode.INVALID_REQUEST.because(method + " takes one record's URL, with its id.");
        }
        return id;
    }
}
