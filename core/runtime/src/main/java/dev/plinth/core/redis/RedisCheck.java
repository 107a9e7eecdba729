package dev.plinth.core.redis;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks Redis now and then whether it can serve, so that an outage, which the other loops work around, shows as a stall. */
public final class RedisCheck implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(RedisCheck.class);
    private static final Duration INTERVAL = Duration.ofSeconds(2);

    private final RedisLink link;
    private final Worker worker;
    private boolean toldOfCluster;

    private RedisCheck(Vertx vertx, Settings settings) {
        this.link = new RedisLink(vertx, settings, 1);
        this.worker = new Worker(vertx, "redis");
    }

    /** Blocks. A Redis that is away does not stop the start, but one that can never serve does. */
    public static RedisCheck start(Vertx vertx, Settings settings) {
        RedisCheck check = new RedisCheck(vertx, settings);
        try {
            check.ask();
        } catch (PlinthException failure) {
            if (check.link.isCluster()) {
                throw new StartupException(RedisLink.CLUSTER_REFUSAL, failure);
            }
        }
        check.worker.start(check::step);
        return check;
    }

    @Override
    public void close() {
        worker.stop();
        link.close();
    }

    private Duration step() {
        try {
            ask();
            toldOfCluster = false;
            return INTERVAL;
        } catch (PlinthException failure) {
            if (!link.isCluster()) {
                throw failure;
            }
            if (!toldOfCluster) {
                log.error("{} Until then, consumer groups wait.", RedisLink.CLUSTER_REFUSAL);
            }
            toldOfCluster = true;
            throw ErrorCode.UNAVAILABLE.because(RedisLink.CLUSTER_REFUSAL);
        }
    }

    /** Like Plinth's real scripts, this one has keys of two hash slots, which any sharded server refuses. */
    private void ask() {
        link.evaluate("return 1", List.of(EventStreams.key("check", "a"), EventStreams.key("check", "b")), List.of());
    }
}
