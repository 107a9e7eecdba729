package dev.plinth.core.telemetry;

import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Knows which of a server's background loops have stalled, for {@code /ready}, the metrics and the log. A loop's name
 * is a label and is shown to strangers, so it comes from the code, never from a user: all indexes share one.
 */
public final class Watchdog {
    private static final Logger log = LoggerFactory.getLogger(Watchdog.class);
    private static final Duration CHECK_INTERVAL = Duration.ofMillis(500);
    private static final Watchdog OF_PROCESS = new Watchdog();

    private final Map<LoopWatch.Key, LoopWatch> watches = new ConcurrentHashMap<>();
    private final Map<String, LongAdder> failures = new ConcurrentHashMap<>();
    private final Set<String> logged = new HashSet<>();
    private volatile Duration patience = Duration.ofSeconds(30);

    /** @param reason for the log alone, since it may name a table or a host */
    public record Stall(String loop, boolean essential, String reason) {
        private static Stall of(LoopWatch.Key key, String reason) {
            return new Stall(
                    key.name(),
                    key.kind() == LoopWatch.Kind.ESSENTIAL,
                    key.kind() == LoopWatch.Kind.JOB ? "for " + key.id() + ", " + reason : reason);
        }
    }

    Watchdog() {}

    public static Watchdog of(Vertx vertx) {
        return Telemetry.of(vertx).watchdog();
    }

    /** For loops that begin before Vert.x does. Every server in the process reports them with its own. */
    public static Watchdog ofProcess() {
        return OF_PROCESS;
    }

    /** Logs stalls until the result is closed, from a thread that no event loop or virtual thread can hold up. */
    public AutoCloseable start(Duration stallTimeout) {
        patience = stallTimeout;
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(
                Thread.ofPlatform().name("watchdog").daemon().factory());
        LoopWatch own = watch("watchdog", LoopWatch.Kind.ORDINARY);
        long interval = CHECK_INTERVAL.toMillis();
        var _ = timer.scheduleWithFixedDelay(
                () -> {
                    own.step(this::logChanges);
                    own.expectIn(CHECK_INTERVAL);
                },
                interval,
                interval,
                TimeUnit.MILLISECONDS);
        return () -> {
            timer.shutdown();
            own.close();
        };
    }

    public LoopWatch watch(String name, LoopWatch.Kind kind) {
        return watch(new LoopWatch.Key(name, kind, new Object()));
    }

    /**
     * Runs one step of the work on a record, on this thread. Gives false if it threw. Steps with the same name and id
     * count as one loop, and must not overlap.
     */
    public boolean runJob(String name, Object id, Runnable step) {
        LoopWatch watch = watch(new LoopWatch.Key(name, LoopWatch.Kind.JOB, id));
        boolean ended = watch.step(Executors.callable(step, true)).isPresent();
        if (watch.problem().isEmpty()) {
            watch.close();
        }
        return ended;
    }

    public List<Stall> stalls() {
        return Stream.of(this, OF_PROCESS)
                .flatMap(watchdog -> watchdog.watches.values().stream())
                .flatMap(watch -> watch.stall(patience).map(reason -> Stall.of(watch.key(), reason)).stream())
                .toList();
    }

    void forget(LoopWatch.Key key, LoopWatch watch) {
        watches.remove(key, watch);
    }

    void report(ScrapeGauges readings) {
        List<String> stalled = stalls().stream().map(Stall::loop).toList();
        Map<String, LongAdder> all = new HashMap<>(OF_PROCESS.failures);
        all.putAll(failures);
        all.forEach((name, failed) -> {
            readings.gauge(
                    "plinth_loop_stalled",
                    "Background loops of this name that have stalled.",
                    stalled.stream().filter(name::equals).count(),
                    "loop",
                    name);
            readings.counter("plinth_loop_failures_total", "Their steps that failed.", failed.sum(), "loop", name);
        });
    }

    private LoopWatch watch(LoopWatch.Key key) {
        LongAdder failed = failures.computeIfAbsent(key.name(), _ -> new LongAdder());
        return watches.computeIfAbsent(key, _ -> new LoopWatch(this, key, failed));
    }

    /** Gives the names of the loops that are stalled now. */
    private Set<String> logChanges() {
        watches.values().removeIf(watch -> watch.isLeft(patience));
        Set<String> stalled = new HashSet<>();
        for (Stall stall : stalls()) {
            stalled.add(stall.loop());
            if (logged.add(stall.loop())) {
                log.warn("The loop \"{}\" has stalled: {}", stall.loop(), stall.reason());
            }
        }
        logged.stream()
                .filter(name -> !stalled.contains(name))
                .forEach(name -> log.warn("The loop \"{}\" is no longer stalled", name));
        logged.retainAll(stalled);
        return stalled;
    }
}
