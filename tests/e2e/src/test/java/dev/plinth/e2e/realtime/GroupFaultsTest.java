package dev.plinth.e2e.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Three members share 10,000 events. */
class GroupFaultsTest {
    private static final int EVENTS = 10_000;

    private final Map<Integer, Integer> timesHandled = new ConcurrentHashMap<>();

    @Test
    void withNoFaultsEachIsHandledExactlyOnce() {
        try (Board board = new Board(TestServer.shared())) {
            List<AtomicInteger> shares =
                    Stream.generate(() -> work(board)).limit(3).toList();
            board.addMany(EVENTS, "x");

            awaitAll(board, EVENTS);
            assertThat(timesHandled.values()).containsOnly(1);
            assertThat(shares).allMatch(share -> share.get() > 0);
        }
    }

    @Test
    void throughTheLossOfAMemberTheServerAndRedisEachIsHandledAtLeastOnce() throws IOException {
        try (TestServer server = TestServer.create()
                        .inOwnProcess()
                        .with("REALTIME_ACK_TIMEOUT", "3s")
                        .start();
                Board board = new Board(server)) {
            Socket doomed = join(board);
            work(board);
            work(board);
            board.addMany(EVENTS / 2, "x");
            doomed.event();
            doomed.close();
            Eventually.holds("work is under way", () -> timesHandled.size() > 500);

            ProcessHandle orphan = redisOf(server);
            server.process().kill();
            Eventually.holds("Redis ends with the server", () -> !orphan.isAlive());
            server.start();
            Socket watcher = board.connect();
            watcher.subscribe("notes");
            Socket holder = join(board);
            board.addMany(EVENTS / 2 - 1, "x");
            work(board);
            work(board);
            holder.event();

            Files.delete(server.dataDirectory().resolve("redis/appendonly.aof"));
            redisOf(server).destroyForcibly();
            board.add(1);
            holder.close();

            awaitAll(board, EVENTS);
            assertThat(watcher.events(EVENTS / 2)).isEqualTo(Board.creates(EVENTS / 2 + 1, EVENTS));
        }
    }

    private void awaitAll(Board board, int count) {
        Eventually.passes(() -> assertThat(timesHandled.size()).isEqualTo(count));
        Eventually.passes(() -> assertThat(board.group("g").path("lag").asInt()).isZero());
        assertThat(board.group("g").path("deadLetters").asInt()).isZero();
    }

    private static ProcessHandle redisOf(TestServer server) throws IOException {
        return ProcessHandle.of(
                        Long.parseLong(Files.readString(server.dataDirectory().resolve("redis/redis.pid"))
                                .strip()))
                .orElseThrow();
    }

    private static Socket join(Board board) {
        Socket socket = board.connect();
        socket.subscribe("notes", "group", "g", "window", 50);
        return socket;
    }

    /** Starts a member that acknowledges whatever it gets until its socket closes, and gives its running count. */
    private AtomicInteger work(Board board) {
        Socket socket = join(board);
        AtomicInteger share = new AtomicInteger();
        Thread.ofVirtual().uncaughtExceptionHandler((_, _) -> socket.close()).start(() -> {
            for (JsonNode message = socket.next(); message.has("events"); message = socket.next()) {
                for (JsonNode event : message.path("events")) {
                    timesHandled.merge(event.at("/data/id").asInt(), 1, Integer::sum);
                    share.incrementAndGet();
                    socket.send("ACK", "collection", "notes", "group", "g", "id", event.path("ackId"));
                }
            }
        });
        return share;
    }
}
