package dev.plinth.core.filter;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Limits;
import java.util.function.Supplier;

/** Counts one filter against the limits as it is read, so that an oversized one costs little. */
final class FilterBudget {
    /** Beyond any depth that may be set, since the names of a variable are no levels. */
    private static final int LONGEST_PATH = 1_000;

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

    /** Stops a path that is far too long before the whole of it is in memory. */
    void checkPath(int names) {
        if (names > LONGEST_PATH) {
            throw tooDeep();
        }
    }

    /** Reads something that lies {@code levels} further down. */
    Filter nested(int levels, Supplier<Filter> reader) {
        depth += levels;
        if (depth > limits.filterDepth()) {
            throw tooDeep();
        }
        Filter filter = reader.get();
        depth -= levels;
        return filter;
    }

    private PlinthException tooDeep() {
        return exceeded("more than " + limits.filterDepth() + " levels (MAX_FILTER_DEPTH)");
    }

    private static PlinthException exceeded(String what) {
        return ErrorCode.LIMIT_EXCEEDED.because("The filter has " + what + ".");
    }
}
