package dev.plinth.e2e.faults;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** One kind of work that goes on through every fault: when it succeeded, and how it failed. */
final class Activity {
    private final String name;
    private final List<Long> successes = Collections.synchronizedList(new ArrayList<>());
    private final List<Failure> failures = new CopyOnWriteArrayList<>();

    private record Failure(long at, String reason) {}

    Activity(String name) {
        this.name = name;
    }

    String name() {
        return name;
    }

    synchronized void succeeded() {
        successes.add(System.nanoTime());
    }

    void failed(Object reason) {
        failures.add(new Failure(System.nanoTime(), name + ": " + reason));
    }

    long successesSince(long moment) {
        return since(moment).size();
    }

    List<String> failuresSince(long moment) {
        return failures.stream()
                .filter(failure -> failure.at() - moment >= 0)
                .map(Failure::reason)
                .toList();
    }

    /** The longest time without a success. */
    Duration longestGapSince(long moment) {
        long longest = 0;
        long previous = moment;
        for (long success : since(moment)) {
            longest = Math.max(longest, success - previous);
            previous = success;
        }
        return Duration.ofNanos(longest);
    }

    private List<Long> since(long moment) {
        return List.copyOf(successes).stream()
                .filter(success -> success - moment >= 0)
                .toList();
    }
}
