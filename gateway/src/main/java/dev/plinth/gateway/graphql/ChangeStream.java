package dev.plinth.gateway.graphql;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.RecordsContract.GetRequest;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.value.RecordId;
import dev.plinth.gateway.graphql.plan.GraphQlLimits;
import dev.plinth.gateway.graphql.plan.PlannedField;
import dev.plinth.gateway.realtime.ClientSocket;
import dev.plinth.gateway.realtime.Subscription;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/** Turns one subscription's events into GraphQL results, in order. Relations are read when their event is sent. */
final class ChangeStream implements Subscription.Listener {
    private static final int MOST_WAITING_BYTES = 1 << 20;

    private final Bus bus;
    private final GraphQlLimits limits;
    private final ClientSocket socket;
    private final PlannedField step;
    private final PlannedField.Watching watching;
    private final Consumer<List<byte[]>> results;
    private final Consumer<PlinthException> failure;
    private final Queue<JsonNode> waiting = new ArrayDeque<>();

    /** Counted until the last of the events that wait has been sent. */
    private long heldBytes;

    private boolean reading;
    private boolean cancelled;

    ChangeStream(
            Bus bus,
            GraphQlLimits limits,
            ClientSocket socket,
            PlannedField step,
            Consumer<List<byte[]>> results,
            Consumer<PlinthException> failure) {
        this.bus = bus;
        this.limits = limits;
        this.socket = socket;
        this.step = step;
        this.watching = (PlannedField.Watching) step.source();
        this.results = results;
        this.failure = failure;
    }

    @Override
    public void events(String json) {
        long bytes = HeapSize.ofParsed(json);
        if (socket.hold(bytes)) {
            heldBytes += bytes;
            Json.read(json).forEach(waiting::add);
            advance();
        }
    }

    @Override
    public boolean isBusy() {
        return heldBytes >= MOST_WAITING_BYTES;
    }

    @Override
    public void ended(PlinthException reason) {
        failure.accept(reason);
    }

    /** Its id may be another subscription's by the time that a read under way ends. */
    @Override
    public void cancelled() {
        cancelled = true;
        waiting.clear();
        advance();
    }

    private void advance() {
        while (!reading && !waiting.isEmpty()) {
            JsonNode event = waiting.remove();
            Future<?> sent = withRelations(event).map(this::result).andThen(this::tell);
            if (!sent.isComplete()) {
                reading = true;
                sent.onComplete(_ -> {
                    reading = false;
                    advance();
                });
            }
        }
        if (waiting.isEmpty() && !reading) {
            socket.release(heldBytes);
            heldBytes = 0;
        }
    }

    private void tell(AsyncResult<List<byte[]>> result) {
        if (cancelled) {
            return;
        }
        if (result.succeeded()) {
            results.accept(result.result());
        } else {
            ended(PlinthException.from(result.cause()));
        }
    }

    /** A record that is gone by now, or that the caller may list but not view, has null for its relations. */
    private Future<JsonNode> withRelations(JsonNode event) {
        if (watching.relations().expansions().isEmpty()
                || !List.of("create", "update").contains(event.path("action").asText())) {
            return Future.succeededFuture(event);
        }
        String id = RecordId.write(
                watching.table(),
                watching.table().key().stream()
                        .map(column -> event.path("data").path(column.name()).asText())
                        .toList());
        GetRequest request = new GetRequest(
                socket.scope(),
                watching.table().name(),
                id,
                watching.relations(),
                new Rendering(Rendering.Layout.NESTED, socket.bigNumbersAsText()));
        return socket.read(() -> bus.call(RecordsContract.GET, request))
                .map(found -> {
                    try (AnswerMemory memory = AnswerMemory.forPart()) {
                        ((ObjectNode) event.path("data")).setAll(memory.parse(found.json(), ObjectNode.class));
                    }
                    return event;
                })
                .recover(refusal -> PlinthException.hasCode(refusal, ErrorCode.NOT_FOUND)
                                || PlinthException.hasCode(refusal, ErrorCode.FORBIDDEN)
                        ? Future.succeededFuture(event)
                        : Future.failedFuture(refusal));
    }

    private List<byte[]> result(JsonNode event) {
        try (AnswerMemory memory = new AnswerMemory(limits.general().responseBytes())) {
            byte[] value = new ResultProjection(memory, limits.responseBytes(), 0).apply(event, step.shape());
            return List.of(("{\"data\":{\"" + step.key() + "\":").getBytes(UTF_8), value, "}}".getBytes(UTF_8));
        }
    }
}
