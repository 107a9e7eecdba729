package dev.plinth.bench.realtime;

import java.util.Arrays;

/** Counts the events that reach the subscribers, and how long each took from just before its write was sent. */
final class Receipts {
    private static final String MARK = "\"sent\":";
    private static final long ORIGIN = System.nanoTime();

    /** One bucket for each millisecond; the last holds all that took longer. */
    private final long[] byMillisecond = new long[120_000];

    private long count;
    private long lastAt;

    record Summary(long deliveries, long lastAtMicros, int medianMillis, int p99Millis) {}

    static long nowMicros() {
        return (System.nanoTime() - ORIGIN) / 1_000;
    }

    /** Finds each record's time without parsing the message, since the subscribers share the machine with the server. */
    synchronized void scan(String text) {
        long now = nowMicros();
        for (int at = text.indexOf(MARK); at >= 0; at = text.indexOf(MARK, at)) {
            long sent = 0;
            for (at += MARK.length(); at < text.length() && Character.isDigit(text.charAt(at)); at++) {
                sent = sent * 10 + (text.charAt(at) - '0');
            }
            byMillisecond[Math.clamp(Math.ceilDiv(now - sent, 1_000), 0, byMillisecond.length - 1)]++;
            count++;
            lastAt = now;
        }
    }

    /** Waits for the deliveries, or until none has come for ten seconds, and starts counting afresh. */
    synchronized Summary take(long expected) throws InterruptedException {
        long waitingSince = nowMicros();
        while (count < expected && nowMicros() - Math.max(lastAt, waitingSince) < 10_000_000) {
            wait(20);
        }
        Summary summary = new Summary(count, lastAt, percentile(50), percentile(99));
        Arrays.fill(byMillisecond, 0);
        count = 0;
        return summary;
    }

    private int percentile(int percentage) {
        long remaining = Math.ceilDiv(count * percentage, 100);
        int millis = 0;
        while ((remaining -= byMillisecond[millis]) > 0) {
            millis++;
        }
        return millis;
    }
}
