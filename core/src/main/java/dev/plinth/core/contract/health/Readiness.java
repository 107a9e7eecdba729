package dev.plinth.core.contract.health;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Whether a process should be given work. */
public final class Readiness {
    private Readiness() {}

    /** Fails with a 503 that names what is missing, and tells nothing that a stranger should not know. */
    public static Future<?> check(Bus bus) {
        Node self = bus.nodes().self();
        return switch (self.phase()) {
            case STARTING -> Future.failedFuture(starting());
            case DRAINING -> Future.failedFuture(ErrorCode.UNAVAILABLE.because("This node is stopping."));
            case READY -> askNeededParts(bus, self);
        };
    }

    public static PlinthException starting() {
        return ErrorCode.UNAVAILABLE.because("This node is still starting.");
    }

    /** Every service keeps its state through the query engine, which answers only with a schema and a database. */
    private static Future<?> askNeededParts(Bus bus, Node self) {
        Map<String, Future<Nothing>> answers = new TreeMap<>();
        answers.put("query", bus.call(RecordsContract.READY, Nothing.NOTHING));
        if (self.runs("gateway") || self.runs("auth")) {
            answers.put("auth", bus.call(IdentityContract.READY, Nothing.NOTHING));
        }
        return Future.join(List.copyOf(answers.values())).recover(_ -> {
            ObjectNode parts = Json.object();
            answers.forEach((part, answer) -> parts.put(
                    part, answer.succeeded() ? "ready" : answer.cause().getMessage()));
            return Future.failedFuture(
                    ErrorCode.UNAVAILABLE.because("Not every part is ready.").with("parts", parts));
        });
    }
}
