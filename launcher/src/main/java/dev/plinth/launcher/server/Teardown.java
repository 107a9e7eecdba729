package dev.plinth.launcher.server;

import io.vertx.core.Future;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What has been started, to be stopped in reverse. One failure does not keep the rest from stopping. */
final class Teardown {
    private static final Logger log = LoggerFactory.getLogger(Teardown.class);
    private static final long PATIENCE_SECONDS = 20;

    private final Deque<AutoCloseable> steps = new ArrayDeque<>();

    <T extends AutoCloseable> T add(T resource) {
        steps.push(resource);
        return resource;
    }

    void addAsync(Supplier<Future<?>> stop) {
        steps.push(() -> stop.get().await(PATIENCE_SECONDS, TimeUnit.SECONDS));
    }

    void run() {
        while (!steps.isEmpty()) {
            try {
                steps.pop().close();
            } catch (Exception failure) {
                log.warn("A part of the server did not stop cleanly", failure);
            }
        }
    }
}
