package dev.plinth.gateway.graphql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.graphql.plan.GraphQlLimits;
import dev.plinth.gateway.graphql.plan.PlannedField;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.realtime.ClientSocket;
import dev.plinth.gateway.realtime.Subscription;
import dev.plinth.gateway.realtime.TextMessage;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The {@code graphql-transport-ws} protocol on one socket. Queries and mutations run on it too, one at a time. */
final class GraphQlSocket {
    private static final short MALFORMED = 4400;
    private static final short FORBIDDEN = 4403;
    private static final short INITIALISATION_TIMEOUT = 4408;
    private static final short ID_IN_USE = 4409;
    private static final short INITIALISED_TWICE = 4429;

    private final Bus bus;
    private final GraphQlLimits limits;
    private final GraphQlOperations operations;
    private final Exchange upgrade;
    private final ClientSocket socket;
    private final Map<String, Subscription> subscriptions = new HashMap<>();
    private boolean initialised;
    private long initialisationTimer;

    GraphQlSocket(Bus bus, GraphQlLimits limits, GraphQlOperations operations, Exchange upgrade, ClientSocket socket) {
        this.bus = bus;
        this.limits = limits;
        this.operations = operations;
        this.upgrade = upgrade;
        this.socket = socket;
    }

    /** A client reconnects after a 4403 or a 4408, and can then bring a fresh token. After a 4401 it never does. */
    void listen() {
        socket.closeWith(new ClientSocket.CloseCodes(INITIALISATION_TIMEOUT, FORBIDDEN));
        initialisationTimer = bus.vertx()
                .setTimer(
                        socket.signInGrace().toMillis(),
                        _ -> socket.close(INITIALISATION_TIMEOUT, "Connection initialisation timeout"));
        socket.listen(this::receive, _ -> socket.close(FORBIDDEN, "The token has expired or was revoked."));
    }

    private Future<?> receive(String text) {
        return Future.succeededFuture(text)
                .map(json -> Json.parseInput(json, limits.general().jsonDepth()))
                .compose(message -> handle(message, text.length()))
                .onFailure(_ -> socket.close(MALFORMED, "The message is not one of graphql-transport-ws."));
    }

    private Future<?> handle(JsonNode message, int size) {
        JsonNode payload = message.path("payload");
        return switch (message.path("type").asText()) {
            case "connection_init" -> initialise(payload);
            case "ping" -> signIn(payload).onSuccess(_ -> socket.send("{\"type\":\"pong\"}"));
            case "pong" -> Future.succeededFuture();
            case "subscribe" -> subscribe(idOf(message), GraphQlRequest.of(payload, true, size));
            case "complete" -> {
                Optional.ofNullable(subscriptions.remove(idOf(message))).ifPresent(Subscription::cancel);
                yield Future.succeededFuture();
            }
            default -> Future.failedFuture("Unknown type");
        };
    }

    private Future<?> initialise(JsonNode payload) {
        if (initialised) {
            return close(INITIALISED_TWICE, "Too many initialisation requests");
        }
        initialised = true;
        bus.vertx().cancelTimer(initialisationTimer);
        return signIn(payload).compose(_ -> {
            if (socket.scope().caller() instanceof Caller.Anonymous) {
                return close(FORBIDDEN, "Send a token as Authorization in connectionParams.");
            }
            socket.send("{\"type\":\"connection_ack\"}");
            return Future.succeededFuture();
        });
    }

    /** Clients put the token beside, or inside, {@code headers}. */
    private Future<?> signIn(JsonNode payload) {
        return Stream.of(payload, payload.path("headers"))
                .flatMap(JsonNode::propertyStream)
                .filter(entry -> entry.getKey().equalsIgnoreCase("authorization")
                        || entry.getKey().equals("token"))
                .findFirst()
                .<Future<?>>map(token -> socket.signIn(token.getValue().asText())
                        .onFailure(_ -> socket.close(FORBIDDEN, "The token is not valid.")))
                .orElseGet(Future::succeededFuture);
    }

    private Future<?> subscribe(String id, GraphQlRequest request) {
        if (!initialised || subscriptions.containsKey(id)) {
            return initialised
                    ? close(ID_IN_USE, "A subscriber with that id already exists")
                    : close(ClientSocket.UNAUTHORIZED, "Unauthorized");
        }
        return operations
                .plan(request, socket.scope(), new Rendering(Rendering.Layout.NESTED, socket.bigNumbersAsText()))
                .compose(steps ->
                        steps.size() == 1 && steps.getFirst().source() instanceof PlannedField.Watching watching
                                ? watch(id, steps.getFirst(), watching)
                                : runOnce(id, steps))
                .otherwise(failure -> {
                    fail(id, PlinthException.from(failure));
                    return Nothing.NOTHING;
                });
    }

    private Future<Nothing> runOnce(String id, List<PlannedField> steps) {
        Future<List<byte[]>> run = steps.stream().anyMatch(step -> step.source() instanceof PlannedField.Writing)
                ? operations.run(steps, upgrade)
                : socket.read(() -> operations.run(steps, upgrade));
        return run.map(result -> {
            send(id, "next", result);
            socket.send(Json.object().put("id", id).put("type", "complete").toString());
            return Nothing.NOTHING;
        });
    }

    private Future<Nothing> watch(String id, PlannedField step, PlannedField.Watching watching) {
        ChangeStream stream = new ChangeStream(
                bus, limits, socket, step, result -> send(id, "next", result), reason -> fail(id, reason));
        return socket.prepare(
                        watching.table().name(),
                        new SubscriptionTarget(watching.filter(), null),
                        null,
                        watching.since())
                .map(prepared -> {
                    subscriptions.put(id, socket.start(prepared, 1, stream));
                    return Nothing.NOTHING;
                });
    }

    private void fail(String id, PlinthException reason) {
        Optional.ofNullable(subscriptions.remove(id)).ifPresent(Subscription::cancel);
        socket.trace()
                .run(() -> send(
                        id,
                        "error",
                        List.of(Json.bytes(GraphQlErrors.response(reason).path("errors")))));
    }

    private void send(String id, String type, List<byte[]> payload) {
        String opening = "{\"id\":" + TextNode.valueOf(id) + ",\"type\":\"" + type + "\",\"payload\":";
        socket.send(TextMessage.of(opening, payload, "}"));
    }

    private Future<Void> close(short code, String reason) {
        socket.close(code, reason);
        return Future.succeededFuture();
    }

    private static String idOf(JsonNode message) {
        if (!message.path("id").isTextual()) {
            throw ErrorCode.INVALID_REQUEST.because("The message needs an id.");
        }
        return message.path("id").textValue();
    }
}
