package dev.plinth.core.telemetry;

import io.vertx.core.spi.metrics.PoolMetrics;
import java.util.concurrent.atomic.LongAdder;

/** How full the pools of one purpose are: of connections, or of threads. */
final class PoolUse {
    private final String[] labels;
    private final LongAdder size = new LongAdder();
    private final LongAdder waiting = new LongAdder();
    private final LongAdder taken = new LongAdder();
    private final LongAdder returned = new LongAdder();

    PoolUse(String type, String purpose) {
        this.labels = new String[] {"type", type, "pool", purpose};
    }

    PoolMetrics<Boolean, Boolean> open(int most) {
        size.add(most);
        return new PoolMetrics<>() {
            @Override
            public Boolean enqueue() {
                waiting.increment();
                return true;
            }

            @Override
            public void dequeue(Boolean queued) {
                waiting.decrement();
            }

            @Override
            public Boolean begin() {
                taken.increment();
                return true;
            }

            @Override
            public void end(Boolean begun) {
                returned.increment();
            }

            @Override
            public void close() {
                size.add(-most);
            }
        };
    }

    void report(Readings readings) {
        long ended = returned.sum();
        readings.gauge(
                "plinth_pool_size", "The most connections or threads that the pool may have.", size.sum(), labels);
        readings.gauge("plinth_pool_in_use", "Uses of the pool that are under way.", taken.sum() - ended, labels);
        readings.gauge("plinth_pool_waiting", "Callers that wait for the pool.", waiting.sum(), labels);
        readings.counter("plinth_pool_uses_total", "Uses of the pool that have ended.", ended, labels);
    }
}
