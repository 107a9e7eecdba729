package dev.plinth.query.transfer.in;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A table made for an import. Its methods block. */
record NewTable(Bus bus, Scope scope, String name) {
    private static final Logger log = LoggerFactory.getLogger(NewTable.class);

    static NewTable create(Bus bus, Scope scope, ObjectNode definition) {
        bus.call(SchemaContract.TABLES.create(), SchemaRequest.of(scope, definition))
                .await();
        return new NewTable(bus, scope, definition.path("name").asText());
    }

    /** Leaves the table if somebody else has written to it meanwhile. */
    void dropIfEmpty() {
        drop(null)
                .recover(refusal -> {
                    JsonNode details = PlinthException.from(refusal).details();
                    return details.path("affectedRows").asLong(-1) == 0
                            ? drop(new SchemaRequest.Confirmation(
                                    details.path("requiredConfirmHash").asText(),
                                    details.path("confirmToken").asText()))
                            : Future.failedFuture(refusal);
                })
                .onFailure(kept -> log.warn("The table {} of a failed import was kept: {}", name, kept.getMessage()))
                .otherwiseEmpty()
                .await();
    }

    private Future<Void> drop(SchemaRequest.@Nullable Confirmation confirmation) {
        return bus.call(
                        SchemaContract.TABLES.drop(),
                        new SchemaRequest(scope, name, Json.object(), false, confirmation))
                .mapEmpty();
    }
}
