package dev.plinth.core.health;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.Watchdog;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Whether a process should be given work. */
public final class Readiness {
    private Readiness() {}

    /** What a node that can serve answers. */
    public record Ready(
            @Choices("ready") String status,

            @Doc("Background loops that have stalled, but that the node can serve without. Absent when there is none.")
            @JsonInclude(JsonInclude.Include.NON_EMPTY)
            List<String> stalled) {}

    /** Fails with a 503 that names what is missing, and tells nothing that a stranger should not know. */
    public static Future<Ready> check(Bus bus) {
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
    private static Future<Ready> askNeededParts(Bus bus, Node self) {
        Map<String, Future<Nothing>> answers = new TreeMap<>();
        answers.put("query", bus.call(RecordsContract.READY, Nothing.NOTHING));
        if (self.runs("gateway") || self.runs("auth")) {
            answers.put("auth", bus.call(IdentityContract.READY, Nothing.NOTHING));
        }
        return Future.join(List.copyOf(answers.values())).transform(asked -> {
            List<Watchdog.Stall> stalls = Watchdog.of(bus.vertx()).stalls();
            List<String> stalled = stalls.stream()
                    .map(Watchdog.Stall::loop)
                    .distinct()
                    .sorted()
                    .toList();
            ObjectNode parts = Json.object();
            stalls.stream().filter(Watchdog.Stall::essential).forEach(stall -> parts.put(stall.loop(), "stalled"));
            if (asked.succeeded() && parts.isEmpty()) {
                return Future.succeededFuture(new Ready("ready", stalled));
            }
            answers.forEach((part, answer) -> parts.put(
                    part, answer.succeeded() ? "ready" : answer.cause().getMessage()));
            PlinthException refusal =
                    ErrorCode.UNAVAILABLE.because("Not every part is ready.").with("parts", parts);
            return Future.failedFuture(stalled.isEmpty() ? refusal : refusal.with("stalled", Json.tree(stalled)));
        });
    }
}
