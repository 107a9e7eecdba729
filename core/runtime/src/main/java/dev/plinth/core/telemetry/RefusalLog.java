package dev.plinth.core.telemetry;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts the refusals for overload or a limit, and logs each kind at most once in ten seconds. Every door shows it the
 * errors that it answers with, so a service only has to throw one. The limit is the setting that the message names in
 * brackets, as in "(MAX_BODY_SIZE)". Any thread may use it.
 */
public final class RefusalLog {
    private static final Logger log = LoggerFactory.getLogger(RefusalLog.class);
    private static final Duration QUIET_TIME = Duration.ofSeconds(10);
    private static final Set<ErrorCode> COUNTED = EnumSet.of(
            ErrorCode.LIMIT_EXCEEDED,
            ErrorCode.REQUEST_TIMEOUT,
            ErrorCode.PAYLOAD_TOO_LARGE,
            ErrorCode.RATE_LIMITED,
            ErrorCode.STORAGE_FULL);
    private static final Pattern SETTING = Pattern.compile("\\(([A-Z][A-Z0-9]{0,20}(?:_[A-Z0-9]{1,20}){1,5})[),]");
    private static final int LONGEST_MESSAGE = 300;

    /** A message may quote a client, who must not be able to make the series grow without end. */
    private static final int MOST_KINDS = 200;

    private final Map<Kind, Tally> tallies = new ConcurrentHashMap<>();

    private record Kind(ErrorCode code, String limit) {}

    private static final class Tally {
        private long count;
        private long countAtLastLine;
        private long lastLineNanos;

        /** Gives how many came since the last line, this one included, or 0 if it is too soon for another line. */
        synchronized long add() {
            long now = System.nanoTime();
            if (count++ > 0 && now - lastLineNanos < QUIET_TIME.toNanos()) {
                return 0;
            }
            long unlogged = count - countAtLastLine;
            countAtLastLine = count;
            lastLineNanos = now;
            return unlogged;
        }

        synchronized long count() {
            return count;
        }
    }

    /** For a door on a Vert.x context, as it answers the present client with any error. */
    public static void answered(PlinthException error) {
        answered(error, Trace.currentClient());
    }

    public static void answered(PlinthException error, String client) {
        Context context = Vertx.currentContext();
        if (context != null) {
            Telemetry.of(context.owner()).refusals().add(error, client);
        }
    }

    /** Passes over an error that is about neither overload nor a limit. */
    public void add(PlinthException error, String client) {
        if (error.code().status() != ErrorCode.OVERLOADED.status() && !COUNTED.contains(error.code())) {
            return;
        }
        String message = error.getMessage();
        String limit = SETTING.matcher(message)
                .results()
                .reduce((_, later) -> later)
                .map(found -> found.group(1))
                .orElse("");
        Kind named = new Kind(error.code(), limit);
        Kind kind = tallies.size() < MOST_KINDS || tallies.containsKey(named) ? named : new Kind(error.code(), "");
        long unlogged = tallies.computeIfAbsent(kind, _ -> new Tally()).add();
        if (unlogged > 0) {
            log.warn(
                    "Refused {} with {}{}: {}",
                    client,
                    error.code(),
                    unlogged == 1 ? "" : ", after " + (unlogged - 1) + " more like it",
                    message.substring(0, Math.min(message.length(), LONGEST_MESSAGE))
                            .replaceAll("\\p{Cc}", " "));
        }
    }

    void report(ScrapeGauges readings) {
        tallies.forEach((kind, tally) -> readings.counter(
                "plinth_refusals_total",
                "Requests, messages and connections refused for overload or a limit.",
                tally.count(),
                "code",
                kind.code().name(),
                "limit",
                kind.limit()));
    }
}
