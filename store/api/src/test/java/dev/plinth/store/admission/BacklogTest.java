package dev.plinth.store.admission;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.store.StoreSettings;
import dev.plinth.testkit.Eventually;
import io.vertx.core.Promise;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class BacklogTest {
    private static final int POOL_SIZE = 4;

    private final Promise<Void> database = Promise.promise();

    @Test
    void aBurstIsLetInWhole() {
        Backlog backlog = backlog(Duration.ofDays(1), 1_000);

        assertThatCode(backlog::admit).doesNotThrowAnyException();
    }

    @Test
    void aQueueThatStandsRefusesUntilItHasDrained() {
        Backlog backlog = backlog(Duration.ofMillis(50), 1_000);

        Eventually.passes(() -> assertThatThrownBy(backlog::admit).hasMessageContaining("behind"));
        database.complete();

        assertThatCode(backlog::admit).doesNotThrowAnyException();
    }

    @Test
    void slowReadsThatOnlyFillThePoolRefuseNothing() {
        Backlog backlog = backlog(Duration.ofNanos(10), POOL_SIZE);

        assertThatCode(backlog::admit).doesNotThrowAnyException();
    }

    private Backlog backlog(Duration poolWait, int reads) {
        Backlog backlog = new Backlog(new StoreSettings("", POOL_SIZE, poolWait, Duration.ofSeconds(30)));
        for (int read = 0; read < reads; read++) {
            backlog.counting(database.future());
        }
        return backlog;
    }
}
