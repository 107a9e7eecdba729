package dev.plinth.gateway.health;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Endpoint;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The probes. They tell nothing that a stranger should not know. */
public final class HealthRoutes {
    private static final Map<String, Endpoint<Nothing, Nothing>> NEEDED =
            new TreeMap<>(Map.of("query", RecordsContract.READY, "auth", IdentityContract.READY));

    private final Bus bus;

    public HealthRoutes(Bus bus) {
        this.bus = bus;
    }

    public void mount(Routes routes) {
        routes.get(
                "/health",
                Audience.PUBLIC,
                "Tell whether the process is alive",
                _ -> Future.succeededFuture(Reply.ok(Map.of("status", "ok"))));
        routes.get("/ready", Audience.PUBLIC, "Tell whether every needed part answers", _ -> ready());
    }

    private Future<Reply> ready() {
        Map<String, Future<Nothing>> answers = new TreeMap<>();
        NEEDED.forEach((part, endpoint) -> answers.put(part, bus.call(endpoint, Nothing.NOTHING)));
        return Future.join(List.copyOf(answers.values())).transform(all -> {
            if (all.succeeded()) {
                return Future.succeededFuture(Reply.ok(Map.of("status", "ready")));
            }
            ObjectNode waiting = Json.object();
            answers.forEach((part, answer) -> waiting.put(
                    part, answer.succeeded() ? "ready" : answer.cause().getMessage()));
            return Future.failedFuture(
                    ErrorCode.UNAVAILABLE.because("Not every part is ready.").with("parts", waiting));
        });
    }
}
