package dev.plinth.gateway.jobs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.jobs.TasksContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.time.Deadline;
import dev.plinth.gateway.realtime.ClientSocket;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The messages of {@code /api/workflow/ws} on one outside worker's socket. It asks for tasks while the worker has room:
 * when one is announced, when one is next due, and now and then in case an announcement was lost.
 */
final class WorkerSocket {
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(5);
    private static final int MOST_QUEUES = 100;
    private static final int HIGHEST_CAPACITY = 100;

    private final Bus bus;
    private final Limits limits;
    private final ClientSocket socket;
    private final Map<String, Held> held = new HashMap<>();
    private List<String> queues = List.of();
    private int capacity;
    private boolean taking;
    private boolean askAgain;
    private long timer = -1;

    private record Held(int leaseMs, Deadline until) {
        Held(int leaseMs) {
            this(leaseMs, Deadline.in(Duration.ofMillis(leaseMs)));
        }
    }

    WorkerSocket(Bus bus, Limits limits, ClientSocket socket) {
        this.bus = bus;
        this.limits = limits;
        this.socket = socket;
    }

    void listen() {
        socket.listen(this::receive, reason -> sendError(null, reason));
    }

    boolean isClosed() {
        return socket.isClosed();
    }

    void announce(String queue) {
        if (queues.contains(queue)) {
            fill();
        }
    }

    private Future<?> receive(String text) {
        return Future.succeededFuture(text)
                .map(this::parse)
                .onFailure(malformed -> sendError(null, malformed))
                .compose(message -> Future.succeededFuture(message)
                        .compose(this::handle)
                        .onFailure(failure -> sendError(message.json().get("lease"), failure)));
    }

    private Form parse(String text) {
        if (Json.parseInput(text, limits.jsonDepth()) instanceof ObjectNode message) {
            return new Form(message);
        }
        throw ErrorCode.INVALID_REQUEST.because("A message must be a JSON object.");
    }

    private Future<?> handle(Form message) {
        return switch (message.text("type")) {
            case "AUTH" -> socket.signIn(message.text("token")).onSuccess(_ -> fill());
            case "PING" -> {
                send("PONG", Json.object());
                yield Future.succeededFuture();
            }
            case "SUBSCRIBE" -> subscribe(message);
            case "HEARTBEAT" -> report(message, TasksContract.Progress.HEARTBEAT, NullNode.getInstance());
            case "COMPLETE" ->
                report(
                        message,
                        TasksContract.Progress.COMPLETE,
                        message.value("result").orElse(NullNode.getInstance()));
            case "FAIL" -> report(message, TasksContract.Progress.FAIL, TextNode.valueOf(message.text("error")));
            default ->
                throw ErrorCode.INVALID_REQUEST.because(
                        "\"type\" must be AUTH, SUBSCRIBE, HEARTBEAT, COMPLETE, FAIL or PING.");
        };
    }

    /** Taking no tasks lets the service say whether the caller may. */
    private Future<?> subscribe(Form message) {
        JsonNode names = message.json().path("queues");
        if (!names.isArray()
                || names.size() > MOST_QUEUES
                || !names.valueStream().allMatch(JsonNode::isTextual)) {
            throw Form.mistake("queues", "must be an array of up to " + MOST_QUEUES + " names");
        }
        List<String> wanted = names.valueStream().map(JsonNode::textValue).toList();
        int room = message.integer("capacity", 1, 1, HIGHEST_CAPACITY);
        return bus.call(
                        TasksContract.TAKE,
                        new TasksContract.Take(socket.scope().caller(), wanted, 0))
                .onSuccess(_ -> {
                    queues = wanted;
                    capacity = room;
                    send("SUBSCRIBED", Json.object().set("queues", names));
                    fill();
                });
    }

    private Future<?> report(Form message, TasksContract.Progress progress, JsonNode value) {
        String lease = message.text("lease");
        return bus.call(
                        TasksContract.REPORT,
                        new TasksContract.Report(socket.scope().caller(), lease, progress, value))
                .onSuccess(_ -> {
                    send("ACK", Json.object().put("lease", lease).put("of", progress.name()));
                    held.computeIfPresent(
                            lease,
                            (_, old) -> progress == TasksContract.Progress.HEARTBEAT ? new Held(old.leaseMs()) : null);
                })
                .onComplete(outcome -> {
                    if (PlinthException.hasCode(outcome.cause(), ErrorCode.CONFLICT)) {
                        held.remove(lease);
                    }
                    fill();
                });
    }

    private void fill() {
        askAgain = taking;
        if (taking || socket.isClosed()) {
            return;
        }
        held.values().removeIf(task -> task.until().hasPassed());
        if (queues.isEmpty() || held.size() >= capacity) {
            fillIn(POLL_INTERVAL);
            return;
        }
        taking = true;
        bus.call(TasksContract.TAKE, new TasksContract.Take(socket.scope().caller(), queues, capacity - held.size()))
                .otherwise(new TasksContract.Tasks(List.of(), null))
                .onSuccess(taken -> {
                    taking = false;
                    for (TasksContract.Task task : taken.tasks()) {
                        held.put(task.lease(), new Held(task.leaseMs()));
                        send("TASK", (ObjectNode) Json.tree(task));
                    }
                    Instant due = taken.nextAt();
                    fillIn(
                            askAgain
                                    ? Duration.ZERO
                                    : due == null
                                            ? POLL_INTERVAL
                                            : Duration.between(bus.clock().instant(), due));
                });
    }

    /** Also when a lease that this worker holds runs out, since that makes room. */
    private void fillIn(Duration wanted) {
        Duration wait = Stream.concat(
                        Stream.of(wanted),
                        held.values().stream().map(task -> task.until().remaining()))
                .reduce(POLL_INTERVAL, BinaryOperator.minBy(Comparator.<Duration>naturalOrder()));
        bus.vertx().cancelTimer(timer);
        timer = bus.vertx().setTimer(Math.max(1, wait.toMillis() + 1), _ -> fill());
    }

    private void sendError(@Nullable JsonNode lease, Throwable failure) {
        PlinthException refusal = PlinthException.from(failure);
        socket.answered(refusal);
        send(
                "ERROR",
                Json.object()
                        .put("code", refusal.code().name())
                        .put("message", refusal.getMessage())
                        .set("lease", lease));
    }

    private void send(String type, ObjectNode content) {
        socket.send(Json.object().put("type", type).setAll(content).toString());
    }
}
