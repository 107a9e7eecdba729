package dev.plinth.core.telemetry;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.config.MeterFilter;
import io.vertx.core.VertxOptions;
import io.vertx.core.spi.metrics.PoolMetrics;
import io.vertx.core.spi.metrics.VertxMetrics;
import io.vertx.micrometer.Label;
import io.vertx.micrometer.MicrometerMetricsFactory;
import io.vertx.micrometer.MicrometerMetricsOptions;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** The pool meters of vertx-micrometer-metrics under Plinth's names, and the pools' size, which it does not report. */
final class PoolMeters {
    private static final Map<String, String> NAMES = Map.of(
            "vertx.pool.in.use", "plinth.pool.in.use",
            "vertx.pool.queue.pending", "plinth.pool.waiting",
            "vertx.pool.completed", "plinth.pool.uses");

    private final MeterRegistry registry;
    private final VertxMetrics vertxMeters;
    private final Map<String, Shared> byPurpose = new ConcurrentHashMap<>();

    private record Shared(PoolMetrics<?, ?> meters, LongAdder size) {}

    /** @param registry still empty, since its filters are set here */
    PoolMeters(MeterRegistry registry) {
        this.registry = registry;
        registry.config()
                .meterFilter(new MeterFilter() {
                    @Override
                    public Meter.Id map(Meter.Id id) {
                        return id.withName(NAMES.getOrDefault(id.getName(), id.getName()));
                    }
                })
                .meterFilter(MeterFilter.denyNameStartsWith("vertx."))
                .meterFilter(MeterFilter.renameTag("plinth.pool", Label.POOL_TYPE.toString(), "type"))
                .meterFilter(MeterFilter.renameTag("plinth.pool", Label.POOL_NAME.toString(), "pool"));
        MicrometerMetricsOptions options = new MicrometerMetricsOptions()
                // Vert.x instances that give the same name share the registry of the first.
                .setRegistryName(UUID.randomUUID().toString())
                .setLabels(EnumSet.of(Label.POOL_TYPE, Label.POOL_NAME));
        this.vertxMeters =
                new MicrometerMetricsFactory(registry).metrics(new VertxOptions().setMetricsOptions(options));
    }

    /** Pools of one purpose are added up. Those of HTTP clients are named after their hosts, and so go unnamed. */
    PoolMetrics<?, ?> open(String type, String name, int size) {
        String purpose = Set.of("sql", "worker").contains(type) && !name.startsWith("__") ? name : "default";
        Shared shared = byPurpose.computeIfAbsent(type + " " + purpose, _ -> register(type, purpose));
        shared.size().add(size);
        return new Pool<>(shared.meters(), () -> shared.size().add(-size));
    }

    void close() {
        vertxMeters.close();
    }

    private Shared register(String type, String purpose) {
        LongAdder size = new LongAdder();
        Gauge.builder("plinth.pool.size", size::sum)
                .description("The most connections or threads that the pool may have.")
                .tags("type", type, "pool", purpose)
                .register(registry);
        return new Shared(vertxMeters.createPoolMetrics(type, purpose, 0), size);
    }

    private record Pool<Q, T>(PoolMetrics<Q, T> meters, Runnable onClose) implements PoolMetrics<Q, T> {
        @Override
        public Q enqueue() {
            return meters.enqueue();
        }

        @Override
        public void dequeue(Q queued) {
            meters.dequeue(queued);
        }

        @Override
        public T begin() {
            return meters.begin();
        }

        @Override
        public void end(T begun) {
            meters.end(begun);
        }

        @Override
        public void close() {
            onClose.run();
        }
    }
}
