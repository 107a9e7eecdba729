package dev.plinth.vector.shard;

import dev.plinth.core.bus.Worker;
import java.time.Duration;

/** How far a shard's next generation has come. Once that is abandoned, the next report throws, which ends the work. */
final class BuildProgress {
    /** How long one piece of a build, or reading or writing a large snapshot, may take. */
    static final Duration LONGEST_SILENCE = Duration.ofMinutes(15);

    /** The part of the progress that reading the rows stands for. */
    private static final double READING = 0.2;

    private volatile double progress;
    private volatile boolean abandoned;

    /** The progress of a generation that has all its rows, and this share of its structure. */
    static double progressAt(double built) {
        return READING + (1 - READING) * built;
    }

    double progress() {
        return progress;
    }

    void read(double share) {
        report(READING * share);
    }

    void built(double share) {
        report(progressAt(share));
    }

    void end() {
        progress = 0;
    }

    void abandon() {
        abandoned = true;
    }

    private void report(double reached) {
        if (abandoned) {
            throw CurrentGeneration.closed();
        }
        progress = reached;
        Worker.progress(LONGEST_SILENCE);
    }
}
