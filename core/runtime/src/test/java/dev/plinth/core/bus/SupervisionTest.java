package dev.plinth.core.bus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.telemetry.Watchdog;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.time.Deadline;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class SupervisionTest {
    private static final Duration PATIENCE = Duration.ofMillis(200);
    private static final Duration BRIEFLY = Duration.ofMillis(10);

    private Vertx vertx;
    private Watchdog watchdog;
    private AutoCloseable logging;
    private Worker worker;

    @BeforeEach
    void start(Vertx vertx) {
        this.vertx = vertx;
        watchdog = Watchdog.of(vertx);
        logging = watchdog.start(PATIENCE);
        worker = new Worker(vertx, "test").backingOff(Backoff.fixed(BRIEFLY));
    }

    @AfterEach
    void stop() throws Exception {
        worker.stop();
        logging.close();
    }

    @Test
    void aWorkerSurvivesWhateverAStepThrows() throws InterruptedException {
        AtomicInteger steps = new AtomicInteger();
        worker.start(() -> switch (steps.incrementAndGet()) {
            case 1 -> throw new StackOverflowError();
            case 2 -> throw new InterruptedException();
            case 3 -> {
                Thread.currentThread().interrupt();
                throw new NoClassDefFoundError("gone");
            }
            default -> Duration.ofHours(1);
        });

        await(() -> steps.get() == 4 && worker.problem().isEmpty());
        assertThat(metrics()).contains("plinth_loop_failures_total{loop=\"test\"} 3");
    }

    @Test
    void aStepThatDoesNotEndIsAStallUntilItDoes() throws InterruptedException {
        CountDownLatch release = new CountDownLatch(1);
        worker.start(() -> {
            release.await();
            return Duration.ofHours(1);
        });

        await(() -> reasons().toString().contains("does not end, at dev.plinth.core.bus.SupervisionTest"));
        assertThat(metrics()).contains("plinth_loop_stalled{loop=\"test\"} 1");
        release.countDown();
        await(() -> reasons().isEmpty());
        assertThat(metrics()).contains("plinth_loop_stalled{loop=\"test\"} 0");
    }

    @Test
    void failuresAreAStallUntilAStepGetsFurther() throws InterruptedException {
        AtomicBoolean broken = new AtomicBoolean(true);
        CountDownLatch release = new CountDownLatch(1);
        worker.start(() -> {
            Worker.progress();
            if (broken.get()) {
                throw ErrorCode.UNAVAILABLE.because("It is away.");
            }
            Worker.progress(Duration.ofHours(1));
            release.await();
            return Duration.ofHours(1);
        });

        await(() -> reasons().equals(List.of("it keeps failing: It is away.")));
        broken.set(false);
        await(() -> reasons().isEmpty());
        Thread.sleep(PATIENCE.multipliedBy(2));
        assertThat(reasons()).as("a long step that said so").isEmpty();
        release.countDown();
    }

    @Test
    void aPeriodicLoopSurvivesErrorsAndEndsWithItsVerticle() throws InterruptedException {
        AtomicInteger steps = new AtomicInteger();
        Future<Void> never = Promise.<Void>promise().future();
        String verticle = vertx.deployVerticle(_ -> {
                    Periodic.start(vertx, "test", BRIEFLY, () -> {
                        if (steps.incrementAndGet() == 1) {
                            throw new LinkageError();
                        }
                        return never;
                    });
                    return Future.succeededFuture();
                })
                .await();

        await(() -> steps.get() > 1 && reasons().equals(List.of("a step does not end")));
        assertThat(steps).hasValue(2);
        vertx.undeploy(verticle).await();
        await(() -> reasons().isEmpty());
    }

    @Test
    void aJobThatKeepsFailingIsAStallUntilAnotherNodeHasTakenIt() throws InterruptedException {
        await(() -> !watchdog.runJob("test", 7, () -> {
                    throw ErrorCode.UNAVAILABLE.because("It is away.");
                })
                && !reasons().isEmpty());

        await(() -> !metrics().contains("plinth_loop_stalled{loop=\"test\"} 1"));
    }

    private List<String> reasons() {
        return watchdog.stalls().stream()
                .filter(stall -> stall.loop().equals("test"))
                .map(Watchdog.Stall::reason)
                .toList();
    }

    private String metrics() {
        return new String(Telemetry.of(vertx).scrape(), UTF_8);
    }

    private static void await(BooleanSupplier condition) throws InterruptedException {
        Deadline deadline = Deadline.in(Duration.ofMinutes(1));
        while (!condition.getAsBoolean()) {
            assertThat(deadline.hasPassed()).as("waited too long").isFalse();
            Thread.sleep(BRIEFLY);
        }
    }
}
