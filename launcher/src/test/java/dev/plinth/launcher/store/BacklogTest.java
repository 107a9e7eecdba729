package dev.plinth.launcher.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.launcher.harness.Eventually;
import dev.plinth.store.Backlog;
import dev.plinth.store.StoreSettings;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class BacklogTest {
    private static final int POOL_SIZE = 4;

    private final Promise<String> database = Promise.promise();

    @Test
    void aBurstIsLetInWhole() {
        Backlog backlog = backlog(Duration.ofDays(1));

        for (int read = 0; read < 1_000; read++) {
            assertThat(backlog.run(database::future).isComplete()).isFalse();
        }
    }

    @Test
    void aQueueThatStandsRefusesAtOnceUntilItHasDrained() {
        Backlog backlog = backlog(Duration.ofMillis(50));
        Future<String> first = backlog.run(database::future);

        Eventually.passes(
                () -> assertThat(backlog.run(database::future).cause()).hasMessageContaining("behind"));
        database.complete("rows");

        assertThat(first.result()).isEqualTo("rows");
        assertThat(backlog.run(database::future).result()).isEqualTo("rows");
    }

    @Test
    void slowReadsThatLeaveAConnectionFreeRefuseNothing() {
        Backlog backlog = backlog(Duration.ofNanos(5));
        for (int read = 1; read < POOL_SIZE; read++) {
            backlog.run(database::future);
        }

        for (int read = 0; read < 1_000; read++) {
            assertThat(backlog.run(Future::succeededFuture).succeeded()).isTrue();
        }
    }

    private static Backlog backlog(Duration poolWait) {
        return new Backlog(new StoreSettings("", POOL_SIZE, poolWait, Duration.ofSeconds(30)));
    }
}
