package dev.plinth.realtime.group;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.redis.RedisLink;
import dev.plinth.core.settings.Settings;
import dev.plinth.realtime.group.GroupMembers.Answers;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestRedis;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The count of an entry's deliveries, on a real Redis. Each exchange stands for one by some node. */
@ExtendWith(VertxExtension.class)
class GroupQueueTest {
    private static final String ENTRY = "1-0";
    private static final Duration TIMEOUT = Duration.ofHours(1);
    private static RedisLink link;

    private final GroupQueue queue = new GroupQueue(link, "installation", Scratch.name("group"));

    GroupQueueTest() {
        queue.create(0);
        queue.feed(0, 1, List.of(new ChangeEvent(1, "{}")));
    }

    @BeforeAll
    static void start(Vertx vertx) {
        link = new RedisLink(vertx, new Settings(Map.of("REDIS_URL", TestRedis.url())), 1);
    }

    @AfterAll
    static void stop() {
        link.close();
    }

    @Test
    void takingAnEntryIsNoDeliveryUntilItIsSent() {
        assertThat(take(Answers.NONE, TIMEOUT)).containsExactly(0);
        assertThat(take(released(0), TIMEOUT)).containsExactly(0);
        assertThat(take(Answers.NONE, Duration.ZERO)).containsExactly(0);

        assertThat(take(sent(1), Duration.ZERO)).containsExactly(1);
    }

    @Test
    void aNodeThatWakesCannotReleaseWhatAnotherHasSentSince() {
        take(Answers.NONE, TIMEOUT);
        assertThat(take(sent(1), Duration.ZERO)).containsExactly(1);
        assertThat(take(sent(2), TIMEOUT)).isEmpty();

        assertThat(take(released(1), TIMEOUT)).as("the first node's release").isEmpty();
        assertThat(take(sent(1), TIMEOUT)).as("its late report").isEmpty();

        assertThat(take(released(2), TIMEOUT)).as("the holder's release").containsExactly(2);
    }

    /** Gives how often each entry that was taken has been sent. */
    private List<Integer> take(Answers answers, Duration timeout) {
        return queue.exchange(answers, 1, timeout).orElseThrow().taken().stream()
                .map(GroupQueue.Entry::deliveries)
                .toList();
    }

    private static Answers sent(int deliveries) {
        return new Answers(Map.of(ENTRY, deliveries), List.of(), Map.of());
    }

    private static Answers released(int deliveries) {
        return new Answers(Map.of(), List.of(), Map.of(ENTRY, deliveries));
    }
}
