package dev.plinth.bench.neighbours;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.bench.measure.Samples;
import dev.plinth.bench.neighbours.Caller.Answer;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.core.json.Json;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * An ordinary user, from its making to its close. It asks at fixed rates whether or not earlier requests have been
 * answered, so that a stall counts for as long as it lasts, and it must get the event of each of its writes.
 */
final class Bystander implements AutoCloseable {
    private static final String DIARY = Stage.records("diary");
    private static final Duration WAIT_FOR_EVENTS = Duration.ofSeconds(30);

    private final Stage stage;
    private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
    private final Queue<Double> gets = new ConcurrentLinkedQueue<>();
    private final Queue<Double> writes = new ConcurrentLinkedQueue<>();
    private final Queue<Double> events = new ConcurrentLinkedQueue<>();
    private final Queue<Double> signIns = new ConcurrentLinkedQueue<>();
    private final Queue<String> failures = new ConcurrentLinkedQueue<>();

    /** The times at which the writes were sent whose events are still to come. Each write holds its own as its text. */
    private final Set<Long> awaited = ConcurrentHashMap.newKeySet();

    private final CompletableFuture<Boolean> subscribed = new CompletableFuture<>();
    private final WebSocket socket;
    private final List<CompletableFuture<Void>> schedules;
    private volatile boolean stopped;

    Bystander(Stage stage) {
        this.stage = stage;
        Caller caller = stage.bystander();
        String record =
                DIARY + "/" + caller.post(DIARY, Map.of("text", "0")).json().path("id");
        this.socket = caller.openRealtime(this::receive);
        socket.sendText("{\"type\":\"SUBSCRIBE\",\"collection\":\"diary\"}", true)
                .join();
        subscribed
                .completeOnTimeout(false, WAIT_FOR_EVENTS.toSeconds(), TimeUnit.SECONDS)
                .join();
        Map<String, String> login = Map.of("email", Stage.BYSTANDER, "password", PlinthServer.PASSWORD);
        this.schedules = List.of(
                every(Duration.ofMillis(20), gets, () -> caller.get(record)),
                every(Duration.ofMillis(50), writes, this::write),
                every(Duration.ofSeconds(1), signIns, () -> stage.anonymous().post("/api/auth/login", login)));
    }

    /** The p99 of gets, writes, events and sign-ins, and the number of failures. */
    List<Object> figures() {
        return List.of(p99(gets), p99(writes), p99(events), p99(signIns), failures.size());
    }

    List<String> failures() {
        return List.copyOf(failures);
    }

    @Override
    public void close() {
        stopped = true;
        schedules.forEach(CompletableFuture::join);
        threads.close();
        long end = System.nanoTime() + WAIT_FOR_EVENTS.toNanos();
        while (!awaited.isEmpty() && end - System.nanoTime() > 0 && stage.isAlive()) {
            Stage.pause(Duration.ofMillis(20));
        }
        awaited.forEach(_ -> failures.add("no event for a write"));
        socket.abort();
    }

    private CompletableFuture<Void> every(Duration interval, Queue<Double> times, Supplier<Answer> request) {
        Runnable once = () -> {
            Answer answer = request.get();
            times.add(answer.millis());
            if (!answer.succeeded()) {
                failures.add(answer.status() + " " + answer.start());
            }
        };
        return CompletableFuture.runAsync(
                () -> {
                    do {
                        threads.execute(once);
                        Stage.pause(interval);
                    } while (!stopped);
                },
                Thread::startVirtualThread);
    }

    private Answer write() {
        long sent = System.nanoTime();
        awaited.add(sent);
        Answer answer = stage.bystander().post(DIARY, Map.of("text", Long.toString(sent)));
        if (!answer.succeeded()) {
            awaited.remove(sent);
        }
        return answer;
    }

    private void receive(String message) {
        subscribed.complete(true);
        for (JsonNode event : Json.read(message).path("events")) {
            long sent = event.at("/data/text").asLong();
            if (awaited.remove(sent)) {
                events.add((System.nanoTime() - sent) / 1e6);
            }
        }
    }

    private static Object p99(Collection<Double> millis) {
        return millis.isEmpty()
                ? "–"
                : Math.round(Samples.of(millis, value -> value).percentile(99));
    }
}
