package dev.plinth.core.telemetry;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One route, or one operation on the bus: it is timed by its outcome, and traced when traces are on. */
public final class TimedOperation {
    private static final Logger log = LoggerFactory.getLogger(TimedOperation.class);
    private static final Duration[] BUCKETS = LongStream.of(
                    500,
                    1_000,
                    2_500,
                    5_000,
                    10_000,
                    25_000,
                    50_000,
                    100_000,
                    250_000,
                    1_000_000,
                    2_500_000,
                    10_000_000)
            .mapToObj(micros -> Duration.ofNanos(micros * 1_000))
            .toArray(Duration[]::new);

    private final Telemetry telemetry;
    private final Kind kind;
    private final String name;
    private final String[] labels;
    private final Map<Integer, Timer> byStatus = new ConcurrentHashMap<>();

    enum Kind {
        HTTP("plinth_http_request_duration_seconds", "The time from a request's arrival to its answer."),
        BUS("plinth_bus_call_duration_seconds", "The time that a service on this node took to answer a call.");

        private final String metric;
        private final String help;

        Kind(String metric, String help) {
            this.metric = metric;
            this.help = help;
        }
    }

    TimedOperation(Telemetry telemetry, Kind kind, String name, String... labels) {
        this.telemetry = telemetry;
        this.kind = kind;
        this.name = name;
        this.labels = labels;
    }

    /** One time that it is done. */
    public final class Run {
        private final long began = System.nanoTime();
        private final @Nullable Trace trace;
        private final Tracer.@Nullable Span span;

        private Run(@Nullable Trace trace, Tracer.@Nullable Span span) {
            this.trace = trace;
            this.span = span;
        }

        /** @param status as in HTTP */
        public void end(int status) {
            long nanos = System.nanoTime() - began;
            byStatus.computeIfAbsent(status, TimedOperation.this::timer).record(nanos, TimeUnit.NANOSECONDS);
            if (span != null) {
                span.end(status);
            }
            if (trace != null && log.isDebugEnabled()) {
                trace.run(() -> log.debug("{} answered {} in {} ms", name, status, Math.rint(nanos / 1e3) / 1e3));
            }
        }
    }

    /** What follows on this context is done for that request, inside this run's span. Other work is not traced. */
    public Run begin(@Nullable Trace asking) {
        if (asking == null) {
            return new Run(null, null);
        }
        Tracer tracer = telemetry.tracer();
        Tracer.Span span = tracer == null ? null : tracer.begin(name, attributes(asking), asking.parent());
        Trace trace = span == null ? asking : asking.within(span.traceparent());
        trace.enter();
        return new Run(trace, span);
    }

    /** The same handler, with each of its calls a run of this operation. It fails its future, and never throws. */
    public <Q, R> Function<Q, Future<R>> around(Function<Q, Future<R>> handler) {
        return request -> {
            Run run = begin(Trace.current());
            Future<R> outcome;
            try {
                outcome = handler.apply(request);
            } catch (RuntimeException failure) {
                outcome = Future.failedFuture(failure);
            }
            return outcome.onComplete(_ -> run.end(200), failure -> run.end(statusOf(failure)));
        };
    }

    private Timer timer(int status) {
        return Timer.builder(kind.metric)
                .description(kind.help)
                .tags(labels)
                .tag("status", Integer.toString(status))
                .serviceLevelObjectives(BUCKETS)
                .register(telemetry.registry());
    }

    /** Named as OpenTelemetry's conventions have them. */
    private Map<String, String> attributes(Trace trace) {
        return switch (kind) {
            case HTTP ->
                Map.of(
                        "plinth.request.id",
                        trace.requestId(),
                        "http.request.method",
                        labels[1],
                        "http.route",
                        labels[3]);
            case BUS -> Map.of("plinth.request.id", trace.requestId(), "rpc.method", name);
        };
    }

    private static int statusOf(Throwable failure) {
        return failure instanceof PlinthException refusal ? refusal.status() : ErrorCode.INTERNAL.status();
    }
}
