package dev.plinth.core.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.PlinthException;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.spi.metrics.PoolMetrics;
import io.vertx.core.spi.metrics.VertxMetrics;
import java.math.BigDecimal;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What one server tells of itself, in a Micrometer registry of its own. Work under way only adds to meters; all else is
 * read when somebody asks. Of Vert.x's own metrics it takes only those of pools. No label comes from a request, so their
 * number is bounded. Any thread may use it.
 */
public final class Telemetry implements VertxMetrics {
    public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private static final Logger log = LoggerFactory.getLogger(Telemetry.class);

    /** A bucket's bound or a sample's value, which Prometheus's client writes as {@code 5.0E-4} or {@code 1.0}. */
    private static final Pattern NUMBER = Pattern.compile("(?<=,le=\")[\\d.E-]++(?=\")|(?<= )-?\\d[\\d.E-]*+(?=\n)");

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final PoolMeters pools = new PoolMeters(registry);
    private final Map<String, TimedOperation> operations = new ConcurrentHashMap<>();
    private final Map<String, Consumer<ScrapeGauges>> sources = new ConcurrentHashMap<>();
    private final Watchdog watchdog = new Watchdog();
    private final RefusalLog refusals = new RefusalLog();
    private volatile @Nullable Tracer tracer;

    Telemetry() {
        // A lambda, so that nothing is loaded before the first scrape.
        sources.put("jvm", readings -> JvmMetrics.report(readings));
    }

    public static Telemetry of(Vertx vertx) {
        return (Telemetry) ((VertxInternal) vertx).metrics();
    }

    /** @param route the pattern of its path */
    public TimedOperation route(String method, String route) {
        return operations.computeIfAbsent(
                method + " " + route,
                name -> new TimedOperation(this, TimedOperation.Kind.HTTP, name, "method", method, "route", route));
    }

    public TimedOperation busOperation(String name) {
        return operations.computeIfAbsent(
                name, _ -> new TimedOperation(this, TimedOperation.Kind.BUS, name, "operation", name));
    }

    /** Adds or replaces a source, which is read at each scrape. It may block for a few seconds, or throw. */
    public void source(String name, Consumer<ScrapeGauges> source) {
        sources.put(name, source);
    }

    public RefusalLog refusals() {
        return refusals;
    }

    public void traceWith(Tracer chosen) {
        tracer = chosen;
    }

    /** Everything, in Prometheus's text format. A source that fails is marked so, and holds up no other. Blocks. */
    public byte[] scrape() {
        ScrapeGauges readings = new ScrapeGauges();
        watchdog.report(readings);
        refusals.report(readings);
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            sources.forEach((name, source) -> threads.execute(() -> read(name, source, readings)));
        }
        // Plain numbers, because a query for le="1" does not match le="1.0".
        return NUMBER.matcher(registry.scrape() + readings.registry().scrape())
                .replaceAll(number ->
                        new BigDecimal(number.group()).stripTrailingZeros().toPlainString())
                .getBytes(UTF_8);
    }

    @Override
    public PoolMetrics<?, ?> createPoolMetrics(String type, String name, int size) {
        return pools.open(type, name, size);
    }

    @Override
    public void close() {
        pools.close();
    }

    MeterRegistry registry() {
        return registry;
    }

    Watchdog watchdog() {
        return watchdog;
    }

    @Nullable
    Tracer tracer() {
        return tracer;
    }

    private static void read(String name, Consumer<ScrapeGauges> source, ScrapeGauges readings) {
        int up = 1;
        try {
            source.accept(readings);
        } catch (RuntimeException failure) {
            log.debug(
                    "The metrics of {} are missing: {}",
                    name,
                    PlinthException.from(failure).getMessage());
            up = 0;
        }
        readings.gauge("plinth_metrics_source_up", "Whether this source could be read.", up, "source", name);
    }
}
