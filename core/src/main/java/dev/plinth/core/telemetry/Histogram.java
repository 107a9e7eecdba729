package dev.plinth.core.telemetry;

import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** Counts durations in fixed buckets, with no lock. */
final class Histogram {
    private static final long[] BOUNDS_IN_MICROS = {
        500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000, 2_500_000, 10_000_000
    };

    private final LongAdder[] buckets =
            Stream.generate(LongAdder::new).limit(BOUNDS_IN_MICROS.length + 1).toArray(LongAdder[]::new);
    private final LongAdder nanosInAll = new LongAdder();

    void add(long nanos) {
        int bucket = 0;
        while (bucket < BOUNDS_IN_MICROS.length && nanos > BOUNDS_IN_MICROS[bucket] * 1_000) {
            bucket++;
        }
        buckets[bucket].increment();
        nanosInAll.add(nanos);
    }

    void report(Readings readings, String name, String help, String[] labels) {
        StringBuilder lines = new StringBuilder();
        long count = 0;
        for (int bucket = 0; bucket < buckets.length; bucket++) {
            count += buckets[bucket].sum();
            String bound = bucket == BOUNDS_IN_MICROS.length ? "+Inf" : Readings.number(BOUNDS_IN_MICROS[bucket] / 1e6);
            lines.append(Readings.line(name + "_bucket", count, Readings.with(labels, "le", bound)));
        }
        lines.append(Readings.line(name + "_sum", nanosInAll.sum() / 1e9, labels))
                .append(Readings.line(name + "_count", count, labels));
        readings.add(name, "histogram", help, lines.toString());
    }
}
