package dev.plinth.e2e.faults;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** Follows the notes from their first event, and connects again whenever its socket or its subscription ends. */
final class Listener implements AutoCloseable {
    private static final Duration RECONNECT_PAUSE = Duration.ofMillis(200);

    final Activity activity;
    /** In the order in which they came. */
    final List<Long> marks = Collections.synchronizedList(new ArrayList<>());

    private final Balancer balancer;
    private final boolean inGroup;
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private volatile String position = "0";
    private volatile boolean closed;

    private Listener(String name, Balancer balancer, boolean inGroup, int members) {
        this.activity = new Activity(name);
        this.balancer = balancer;
        this.inGroup = inGroup;
        IntStream.range(0, members).forEach(_ -> Thread.startVirtualThread(this::keepListening));
    }

    /** Two members of one consumer group, which acknowledge all that they get. */
    static Listener group(Balancer balancer) {
        return new Listener("Group", balancer, true, 2);
    }

    /** One subscriber, which resumes after its last event. */
    static Listener plain(Balancer balancer) {
        return new Listener("Events", balancer, false, 1);
    }

    @Override
    public void close() {
        closed = true;
        sockets.forEach(Socket::close);
    }

    private void keepListening() {
        while (!closed) {
            try (Socket socket = balancer.connect()) {
                sockets.add(socket);
                listen(socket);
            } catch (RuntimeException | AssertionError ended) {
                activity.failed(ended);
                LockSupport.parkNanos(RECONNECT_PAUSE.toNanos());
            }
        }
    }

    private void listen(Socket socket) {
        if (inGroup) {
            socket.subscribe("notes", "since", "0", "group", "readers", "window", 50);
        } else {
            socket.subscribe("notes", "since", position);
        }
        while (!closed) {
            JsonNode event = socket.event();
            marks.add(event.at("/data/mark").asLong());
            position = event.path("id").asText();
            activity.succeeded();
            if (inGroup) {
                socket.send("ACK", "collection", "notes", "group", "readers", "id", event.path("ackId"));
            }
        }
    }
}
