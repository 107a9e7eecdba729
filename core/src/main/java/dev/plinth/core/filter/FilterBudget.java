package dev.plinth.core.filter;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Limits;
import java.util.function.Supplier;

/** Counts one filter against the limits as it is read, so that an oversized one costs little. */
final class FilterBudget {
    private final Limits limits;
    private int terms;
    private int depth;

    FilterBudget(Limits limits) {
        this.limits = limits;
    }

    void countTerm() {
        if (++terms > limits.filterTerms()) {
            throw exceeded(
                    "more than " + limits.filterTerms() + " terms (MAX_FILTER_TERMS); use IN for a list of values");
        }
    }

    void checkValues(int count) {
        if (count > limits.inValues()) {
            throw exceeded("a list of more than " + limits.inValues() + " values (MAX_IN_VALUES)");
        }
    }

    /** Reads something that lies {@code levels} further down. */
    Filter nested(int levels, Supplier<Filter> reader) {
        depth += levels;
        if (depth > limits.filterDepth()) {
            throw exceeded("more than " + limits.filterDepth() + " levels (MAX_FILTER_DEPTH)");
        }
        Filter filter = reader.get();
        depth -= levels;
        return filter;
    }

    private static PlinthException exceeded(String what) {
        return ErrorCode.LIMIT_EXCEEDED.because("The filter has " + what + ".");
    }
}
