package dev.plinth.e2e.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.redis.EventStreams;
import dev.plinth.core.redis.RedisLink;
import dev.plinth.core.settings.Settings;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.embedded.redis.EmbeddedRedis;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class RedisOutageTest {
    @Test
    void withNoRedisWritesSucceedAndSubscribersAreServedFromTheDatabase() {
        try (TestServer server = TestServer.create()
                        .with("REDIS_URL", "redis://127.0.0.1:" + Scratch.freePort())
                        .start();
                Board board = new Board(server)) {
            Socket socket = board.connect();
            socket.subscribe("notes");
            board.addMany(3, "x");

            assertThat(socket.events(3)).isEqualTo(Board.creates(1, 3));
        }
    }

    @Test
    void anEmptiedStreamIsFilledAgainUpToItsLength(Vertx vertx) {
        try (EmbeddedRedis redis = EmbeddedRedis.start(Scratch.folder());
                TestServer server = TestServer.create()
                        .with("REDIS_URL", redis.url())
                        .with("STREAM_MAX_LENGTH", "200")
                        .start();
                Board board = new Board(server);
                RedisLink link = new RedisLink(vertx, new Settings(Map.of("REDIS_URL", redis.url())), 1)) {
            EventStreams streams = new EventStreams(link, server.stored().installation());
            long tableId = board.admin
                    .get("/api/table_definition/notes")
                    .at("/data/0/id")
                    .asLong();
            Runnable holdsTheEnd = () -> assertThat(streams.read(tableId, 0, 5_000, Duration.ZERO))
                    .extracting(ChangeEvent::position)
                    .hasSizeBetween(200, 400)
                    .endsWith(1_999L, 2_000L);
            board.addMany(2_000, "x");
            Eventually.passes(holdsTheEnd::run);

            link.call(Command.FLUSHALL, List.of());

            Eventually.passes(holdsTheEnd::run);
        }
    }
}
