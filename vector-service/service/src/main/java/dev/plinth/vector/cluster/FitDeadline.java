package dev.plinth.vector.cluster;

import dev.plinth.core.error.ErrorCode;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Ends a clustering that has taken too long, or whose service is stopping. */
final class FitDeadline {
    private final long started = System.nanoTime();
    private final Duration allowed;
    private final BooleanSupplier stopping;

    FitDeadline(Duration allowed, BooleanSupplier stopping) {
        this.allowed = allowed;
        this.stopping = stopping;
    }

    /** Call it between parallel steps and never inside one, whose other threads would go on using freed memory. */
    void check() {
        if (stopping.getAsBoolean()) {
            throw ErrorCode.UNAVAILABLE.because("The vector service is stopping. Try again shortly.");
        }
        if (System.nanoTime() - started > allowed.toNanos()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "The clustering took longer than CLUSTERING_TIMEOUT. Give a smaller sample, or use minibatch.");
        }
    }
}
