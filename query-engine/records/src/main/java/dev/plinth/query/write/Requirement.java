package dev.plinth.query.write;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import java.util.function.Supplier;

/** A condition that a row must meet, and what to say if it does not. */
record Requirement(Condition condition, Supplier<PlinthException> refusal) {
    void verify(boolean met) {
        if (!met) {
            throw refusal.get();
        }
    }
}
